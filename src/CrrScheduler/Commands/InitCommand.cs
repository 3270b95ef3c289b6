using System.CommandLine;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Import;
using CrrScheduler.Simulation.Starting;

namespace CrrScheduler.Commands;

internal sealed class InitCommand : ICommand
{
    public Command Define()
    {
        var network = new Argument<string>("network") { Description = "A MATPOWER case, or a PSS/E RAW or RAWX file." };
        var output = new Option<string>("--out")
        {
            Description = "A new or empty folder.",
            HelpName = "dir",
            Required = true,
        };
        var command = new Command(
            "init",
            "Makes a folder that `crr import` takes from a bare network, with derived locations and example participants.".WithExample(
                "init grid.m --out market"
            )
        )
        {
            network,
            output,
            Output.FormatOption(),
        };
        command.SetAction(
            async (call, _) =>
            {
                var grid = DerivedGrid.From(InputFile.Open(call.GetRequiredValue(network)));
                var folder = new StartingFolder(
                    grid,
                    CalendarFile.Read(CalendarFile.Default),
                    MarketClock.Real.GetCurrentInstant()
                );
                var path = call.GetRequiredValue(output);
                call.Print(
                    Table.Of("file,bytes", await NewFolder.WriteAsync(path, folder.Files().ToAsyncEnumerable()), file =>
                        [file.Name, file.Bytes]
                    )
                );
                var places = new LocationMap(grid.Model);
                call.Remark($"The model has {ModelSummary.Of(grid.Model)}.");
                if (grid.StandInRating is { } rating)
                    call.Remark($"The network rates no branch, so model/ratings.csv gives each a made-up {rating} MW.");
                call.Remark($"LAPs: {Names.Some(places.Laps)}. Hubs: {Names.Some(places.OfType(LocationType.Hub))}.");
                call.Remark(
                    $"This is a starting point: the participants, prices and collateral are simulated. {Path.Combine(path, MarketFolder.ReadMe)} says what to replace."
                );
            }
        );
        return command;
    }
}
