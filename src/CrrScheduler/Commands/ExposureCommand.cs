using System.CommandLine;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Credit;
using CrrScheduler.Files.Orders;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Credit;

namespace CrrScheduler.Commands;

internal sealed class ExposureCommand : ICommand
{
    public Command Define()
    {
        var bidFile = new Argument<string>("bids")
        {
            Description = "id, participant, side, source, sink, mw, price: a row for each point.",
        };
        var marginFile = new Option<string>("--margins")
        {
            Description = "source, sink, margin: dollars a MW for the term, for each path that is bought.",
            HelpName = "file",
            Required = true,
        };
        var participant = new Option<string>("--participant")
        {
            Description = "The bidder, where the file has no such column.",
        };
        var command = new Command(
            "exposure",
            "Finds the credit that each bid ties up.\n\nExample: crr exposure bids.csv --margins margins.csv"
        )
        {
            bidFile,
            marginFile,
            participant,
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var bids = OrderFiles.ReadBids(
                InputFile.Open(call.GetRequiredValue(bidFile)),
                model: null,
                call.GetValue(participant)
            );
            var margins = new MarginFile(InputFile.Open(call.GetRequiredValue(marginFile)));
            BadInputException.ThrowIfAny(
                bids.Where(each =>
                        each.Value is { Side: Side.Buy, Hedge: Hedge.Obligation }
                        && margins.Of(each.Value.Source, each.Value.Sink) is null
                    )
                    .DistinctBy(each => (each.Value.Source, each.Value.Sink))
                    .Take(FileLimits.Faults)
                    .Select(each => new Fault(
                        each.Place,
                        $"bid {each.Value.Id}: {call.GetValue(marginFile)} has no margin "
                            + $"from {each.Value.Source} to {each.Value.Sink}"
                    ))
            );

            var exposures = bids.Select(each => each.Value)
                .Select(bid => (bid.Id, Amount: BidExposure.Of(bid, margins.Of(bid.Source, bid.Sink) ?? 0)))
                .ToList();
            call.Print(Table.Of("id,exposure", exposures, each => [each.Id, each.Amount]));
            call.Remark($"{Dollars.Format(exposures.Sum(each => each.Amount))} in all.");
        });
        return command;
    }
}
