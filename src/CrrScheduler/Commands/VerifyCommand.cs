using System.CommandLine;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Commands;

internal sealed class VerifyCommand : ICommand
{
    /// <summary>Of faults or remarks: one wrong shadow price can fault every bid.</summary>
    internal const int MostLines = 20;

    public Command Define()
    {
        var folder = CaseArgument();
        var result = new Argument<string>("RESULT")
        {
            Description = "The folder with the awards, prices and binding limits.",
        };
        var command = new Command(
            "verify",
            "Checks a result without solving: every limit under every contingency, optimality, and prices."
                + "\n\nExample: crr verify cases/march results/march"
        )
        {
            folder,
            result,
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var market = CaseFiles.Read(call.GetRequiredValue(folder));
            var verdict = Verifier.Check(market, ResultFiles.Read(call.GetRequiredValue(result)));
            return Report(call, verdict, market.Model.Network);
        });
        return command;
    }

    internal static Argument<string> CaseArgument() =>
        new("CASE") { Description = "The folder with market.json and the case's tables." };

    /// <returns>The exit code.</returns>
    internal static int Report(ParseResult call, Verdict verdict, Network network)
    {
        foreach (var fault in verdict.Faults.Take(MostLines))
            call.Remark(network.WithStations(fault));
        if (verdict.Faults.Count > MostLines)
            call.Remark($"There are {verdict.Faults.Count - MostLines} more faults.");
        call.Print(
            new Table(
                ["check", "faults", "summary"],
                [
                    [verdict.Passed ? "passed" : "failed", verdict.Faults.Count, verdict.Summary],
                ]
            )
        );
        return verdict.Passed ? ExitCode.Success : ExitCode.Failed;
    }
}
