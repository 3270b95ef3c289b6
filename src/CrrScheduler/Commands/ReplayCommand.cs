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
            Clears a published market's frozen cases again, compares the awards, and checks the published result.

            Example: crr replay AUC_MN_2027_M03 --out cases
            """
        )
        {
            market,
            revision,
            output,
            Output.FormatOption(),
        }.OnMarket(
            async (call, services, cancel) =>
            {
                var revisions = services.GetRequiredService<Revisions>();
                var rows = new List<(ClearingRun Run, ReplayOutcome Replay)>();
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
                    rows.Add((run, await revisions.ReplayAsync(run, cancel)));
                }

                Report(call, rows);
            }
        );
    }

    private static void Report(ParseResult call, List<(ClearingRun Run, ReplayOutcome Replay)> rows)
    {
        call.Print(
            Table.Of("clearing,revision,same_awards,verified", rows, row =>
                [row.Run.Slot, row.Run.Revision, row.Replay.IsSame, row.Replay.Published.Passed]
            )
        );
        foreach (var (run, replay) in rows)
        {
            if (!replay.Published.Passed)
                call.Remark($"{run.Slot}: {string.Join("; ", replay.Published.Faults.Take(5))}");
            else if (!replay.IsSame)
                call.Remark(
                    $"{run.Slot}: a tie now falls otherwise. The published result passes the independent check, so it stands."
                );
        }

        if (rows.Any(row => !row.Replay.Published.Passed))
            throw new ClearingFailedException("A published result fails the independent check.");
    }
}
