using System.CommandLine;
using CrrScheduler.Clearing;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Operations.Markets.Results;

namespace CrrScheduler.Commands;

internal sealed class ReplayCommand : ICommand
{
    public Command Define()
    {
        var market = MarketCommands.MarketArgument();
        var revision = new Option<int?>("--revision") { Description = "Default: the latest." };
        var output = new Option<string>("--out")
        {
            Description = "Also writes each case here, with its result inside.",
            HelpName = "dir",
        };
        return new Command(
            "replay",
            """
            Clears a published market's frozen cases again, and checks that they give the same awards.

            Example: crr replay AUC_MN_2027_M03 --out cases
            """
        )
        {
            market,
            revision,
            output,
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                var revisions = services.GetRequiredService<Revisions>();
                var rows = new List<(ClearingRun Run, bool IsSame)>();
                foreach (
                    var run in (
                        await revisions.GetAsync(call.GetRequiredValue(market), call.GetValue(revision))
                    ).Clearings
                )
                {
                    if (call.GetValue(output) is { } folder)
                        await services
                            .GetRequiredService<ClearedMarkets>()
                            .ExportAsync(run, Path.Combine(folder, run.Slot));
                    rows.Add((run, await revisions.ReplaysAsync(run, CancellationToken.None)));
                }

                call.Print(
                    Table.Of("clearing,revision,same_awards", rows, row => [row.Run.Slot, row.Run.Revision, row.IsSame])
                );
                if (rows.Any(row => !row.IsSame))
                    throw new ClearingFailedException("A case gives other awards than were published.");
            }
        );
    }
}
