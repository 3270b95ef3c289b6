using System.CommandLine;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Cases;

namespace CrrScheduler.Commands;

internal sealed class ClearCommand : ICommand
{
    public Command Define()
    {
        var folder = VerifyCommand.CaseArgument();
        var output = new Option<string>("--out")
        {
            Description = "The folder to write the result to.",
            HelpName = "RESULT",
            Required = true,
        };
        var command = new Command(
            "clear",
            "Clears one market from files. The result is written only if it passes the independent check."
                + "\n\nExample: crr clear cases/march --out results/march"
        )
        {
            folder,
            output,
            Output.FormatOption(),
        };
        command.SetAction(
            (call, cancel) =>
                Task.FromResult(Run(call, call.GetRequiredValue(folder), call.GetRequiredValue(output), cancel))
        );
        return command;
    }

    private static int Run(ParseResult call, string folder, string output, CancellationToken cancel)
    {
        ClearingWarmUp.Start();
        var market = CaseFiles.Read(folder);
        try
        {
            var result = Clearer.Clear(market, new RemarkedProgress(call), cancel);
            foreach (var remark in result.Remarks.Take(VerifyCommand.MostLines))
                call.Remark(remark);
            if (result.Remarks.Count > VerifyCommand.MostLines)
                call.Remark($"remarks.csv has {result.Remarks.Count - VerifyCommand.MostLines} more remarks.");

            var files = Task.Run(() => ResultFiles.Write(result), CancellationToken.None);
            var verdict = Verifier.Check(market, result);
            cancel.ThrowIfCancellationRequested();
            if (verdict.Passed)
                files.GetAwaiter().GetResult().WriteTo(output);
            else
                call.Remark("The result failed its check, and was not written.");
            return VerifyCommand.Report(call, verdict);
        }
        catch (Exception stop) when (stop is ClearingFailedException or OperationCanceledException)
        {
            call.Remark($"{stop.Message} No result was written.");
            return ExitCode.Failed;
        }
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, this keeps the lines in order.</summary>
    private sealed class RemarkedProgress(ParseResult call) : IProgress<string>
    {
        public void Report(string value) => call.Remark(value);
    }
}
