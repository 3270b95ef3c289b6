namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// How to hurry through a large program: with long steps, from the last round's prices, and no further than the round needs.
/// Nothing proves that this converges, so the plain method stands behind it.
/// </summary>
/// <param name="Estimates">Shadow prices by row, where they are good enough to start from.</param>
/// <param name="Gap">The relative gap at which to stop early; 0 goes on to the optimum.</param>
/// <param name="FlowError">The MW by which a row may then still be off.</param>
internal sealed record Shortcuts(double[]? Estimates, double Gap = 0, double FlowError = 0)
{
    /// <summary>Enough to show the worst of many missing limits.</summary>
    public static Shortcuts Coarse { get; } = new(null, Gap: 0.03, FlowError: 1);

    /// <summary>Enough to show nearly all missing limits, and which segments are near their price.</summary>
    public static Shortcuts Rough(double[] estimates) => new(estimates, Gap: 0.001, FlowError: 0.1);
}
