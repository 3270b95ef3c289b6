using System.Diagnostics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>What one clearing's solves have in common.</summary>
internal sealed record SolverRun(IProgress<string>? Progress = null, CancellationToken Cancel = default)
{
    private readonly long started = Stopwatch.GetTimestamp();

    /// <summary>How many steps Newton's method may take before OR-Tools takes over.</summary>
    public int MostSteps { get; init; } = 5_000;

    /// <summary>When OR-Tools must give up, counted from the clearing's start. It can fail a clearing, but changes no result.</summary>
    public TimeSpan Deadline { get; init; } = TimeSpan.FromMinutes(5);

    public int Threads { get; init; } = Environment.ProcessorCount;

    public bool IsPastDeadline => Stopwatch.GetElapsedTime(started) >= Deadline;
}
