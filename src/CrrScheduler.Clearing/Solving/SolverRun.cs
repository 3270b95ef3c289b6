namespace CrrScheduler.Clearing.Solving;

/// <summary>What one clearing's solves have in common.</summary>
/// <param name="IterationLimit">How long the interior point method may try before OR-Tools takes over.</param>
/// <param name="LargeFromSegments">The size from which it pays to solve roughly first, and then only near the prices.</param>
internal sealed record SolverRun(
    IProgress<string>? Progress = null,
    int IterationLimit = 200,
    int LargeFromSegments = 20_000,
    CancellationToken Cancel = default
);
