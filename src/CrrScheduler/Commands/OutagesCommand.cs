using System.CommandLine;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Markets.Models;

namespace CrrScheduler.Commands;

internal sealed class OutagesCommand : ICommand
{
    private const string ListExample = "\n\nExample: crr outages list 2027-03";

    public Command Define() =>
        new Command("outages", $"Chooses the planned outages that a month's model applies.{ListExample}")
        {
            List(),
            Choose("add", "Applies an outage, however short it is.", applied: true),
            Choose("remove", "Leaves an outage out, however long it is.", applied: false),
        };

    private static Command List()
    {
        var process = MarketCommands.ProcessArgument();
        return new Command("list", $"Lists the outages in a process's term, and which are applied.{ListExample}")
        {
            process,
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                var network = await services.GetRequiredService<StationNames>().OfBaseModelAsync();
                call.Print(
                    Table.Of(
                        "id,branch,start,end,days_in_term,applied,by_operator,stations",
                        await services.GetRequiredService<OutageReview>().ListAsync(call.GetValue(process)),
                        each =>
                            [
                                each.Id,
                                each.Branch,
                                each.Start,
                                each.End,
                                each.Days,
                                each.Applied,
                                each.ByOperator,
                                network.StationsOf(each.Branch),
                            ]
                    )
                );
            }
        );
    }

    private static Command Choose(string name, string does, bool applied)
    {
        var month = MarketCommands.ProcessArgument();
        var outage = new Argument<string>("outage") { Description = "Its id in the outage file." };
        return new Command(
            name,
            $"{does}\n\nExample: crr outages {name} 2027-03 OUT_17 --reason \"Confirmed by the owner\""
        )
        {
            month,
            outage,
            MarketCommands.ReasonOption(),
        }.OnMarket<OutageReview>(
            (call, review) =>
                review.ChooseAsync(call.GetValue(month), call.GetRequiredValue(outage), applied, call.Decision())
        );
    }
}
