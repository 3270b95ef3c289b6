namespace CrrScheduler.Clearing.Solving;

/// <summary>What one clearing's solves have in common.</summary>
/// <param name="IterationLimit">How long the interior point method may try before OR-Tools takes over.</param>
internal sealed record SolverRun(IProgress<string>? Progress = null, int IterationLimit = 200, CancellationToken Cancel = default);
