using System.Diagnostics;

namespace CrrScheduler.Benchmarks;

/// <summary>One whole command, from its start to its exit.</summary>
/// <param name="PeakMiB">The most resident memory of its process, as last seen before it ended.</param>
/// <param name="Failure">Why it gave no result, if it did not.</param>
internal sealed record TimedRun(double Seconds, double PeakMiB, string? Failure)
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(20);

    public static async Task<TimedRun> OfAsync(string program, string[] arguments, TimeSpan limit)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        var peak = 0.0;
        while (!process.WaitForExit(Glance))
        {
            peak = Math.Max(peak, PeakOf(process));
            if (watch.Elapsed > limit)
            {
                process.Kill(entireProcessTree: true);
                await process.WaitForExitAsync();
                return new TimedRun(limit.TotalSeconds, peak, "stopped unfinished");
            }
        }

        var seconds = watch.Elapsed.TotalSeconds;
        var lastLine = (await output + await error).TrimEnd().Split('\n')[^1];
        return new TimedRun(seconds, peak, process.ExitCode == 0 ? null : $"exit {process.ExitCode}: {lastLine}");
    }

    /// <summary>The median time, the most memory, and any failure.</summary>
    public static TimedRun Typical(IReadOnlyList<TimedRun> runs) =>
        new(
            Spread.Percentile([.. runs.Select(run => run.Seconds)], 50),
            runs.Max(run => run.PeakMiB),
            runs.Select(run => run.Failure).FirstOrDefault(failure => failure is not null)
        );

    public override string ToString() =>
        $"{Seconds, 6:F2} s {PeakMiB, 6:F0} MiB{(Failure is null ? "" : $", {Failure}")}";

    private static double PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1048576.0;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
