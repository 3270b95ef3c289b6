using System.CommandLine;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;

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
            (call, cancel) => RunAsync(call, call.GetRequiredValue(folder), call.GetRequiredValue(output), cancel)
        );
        return command;
    }

    /// <summary>
    /// The work runs on other threads, because signals are heard only once this has returned its task. Reading and checking
    /// leave nothing behind, so a signal does not wait for them.
    /// </summary>
    private static async Task<int> RunAsync(ParseResult call, string folder, string output, CancellationToken cancel)
    {
        ClearingWarmUp.Start();
        try
        {
            var market = await OnOwnThread(() => CaseFiles.Read(folder)).WaitAsync(cancel);
            var network = market.Model.Network;
            var summary = ModelSummary.Of(market.Model);
            call.Remark($"The model has {summary}.");
            foreach (var fault in summary.Faults())
                call.Remark($"The {fault.Place} {fault.Cause}.");

            FreeLargeGarbage();
            var result = await OnOwnThread(() => Clearer.Clear(market, new RemarkedProgress(call), cancel));
            RemarkOn(call, result, network);

            FreeLargeGarbage();
            var files = OnOwnThread(() => ResultFiles.Write(result));
            var verdict = await OnOwnThread(() => Verifier.Check(market, result)).WaitAsync(cancel);
            if (verdict.Passed)
                (await files.WaitAsync(cancel)).WriteTo(output);
            else
                call.Remark("The result failed its check, and was not written.");
            return VerifyCommand.Report(call, verdict, network);
        }
        catch (Exception stop) when (stop is ClearingFailedException or OperationCanceledException)
        {
            call.Remark($"{(stop is ClearingFailedException ? stop.Message : "Stopped.")} No result was written.");
            return ExitCode.Failed;
        }
    }

    /// <summary>A large case's text, and then the solver's tables, would otherwise stay in memory beside what comes next.</summary>
    private static void FreeLargeGarbage()
    {
        const long Large = 350 << 20;
        if (GC.GetTotalMemory(forceFullCollection: false) > Large)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    /// <summary>The thread pool is left to the clearing's own parallel loops.</summary>
    private static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void RemarkOn(ParseResult call, ClearingResult result, Network network)
    {
        // The network's own remarks were made as it was read.
        var remarks = result.Remarks.Except(network.Remarks).ToList();
        foreach (var remark in remarks.Take(VerifyCommand.MostLines))
            call.Remark(network.WithStations(remark));
        if (remarks.Count > VerifyCommand.MostLines)
            call.Remark($"remarks.csv has {remarks.Count - VerifyCommand.MostLines} more remarks.");

        var dearest = result.Binding.OrderByDescending(limit => limit.ShadowPrice).Select(limit => limit.Constraint);
        foreach (var limit in dearest.Distinct().Take(VerifyCommand.MostLines))
        {
            if (network.StationsOf(limit) is { } stations)
                call.Remark($"Binding: {limit} ({stations}).");
        }
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, this keeps the lines in order.</summary>
    private sealed class RemarkedProgress(ParseResult call) : IProgress<string>
    {
        public void Report(string value) => call.Remark(value);
    }
}
