using CrrScheduler.Clearing.Feasibility;
using CrrScheduler.Clearing.Solving;

namespace CrrScheduler.Clearing.Awarding;

/// <summary>
/// Finds awards in whole thousandths that the grid can carry. Truncating an award that runs against a limit adds flow to it;
/// where that overloads the limit, it is tightened and the market is solved again.
/// </summary>
internal static class Rounding
{
    /// <summary>Just under the 0.01 MW that the independent check allows.</summary>
    public const double ToleranceMw = 0.0099;

    private const int MostTightenings = 6;

    public static RoundedAwards Award(SegmentedOrders book, FeasibilityTest test, SolverRun run)
    {
        using var limits = new LazyLimits(test, book.Demand, run);
        var awards = Solve()
            ?? throw new ClearingFailedException("Neither Newton's method nor OR-Tools found an optimum.");
        List<RoundedAwards> tried = [];
        for (; awards is not null; awards = Solve())
        {
            tried.Add(awards);

            // Solving again rounds differently, so limits that came close are tightened too.
            var overloads = test.Overloads(awards.Loading(test.Grid), ToleranceMw / 2);
            var feasible = overloads.All(overload => overload.Mw <= ToleranceMw);
            if (feasible && OptimalityGap.Of(awards, test) <= 0)
                return awards;
            if (feasible || tried.Count > MostTightenings)
                break;
            run.Progress?.Report($"Rounding overloads the grid; tightening {overloads.Count} limits.");
            limits.Tighten(overloads);
        }

        return tried.Find(candidate => new StepRepair(candidate, test, run.Cancel).Mend())
            ?? throw new ClearingFailedException(
                "Found no awards in whole thousandths of a MW that are both feasible and optimal."
            );

        RoundedAwards? Solve() =>
            limits.Solve() is { } optimum && ZeroPriceFill.Apply(optimum, book.Demand, limits, test, run) is { } filled
                ? new RoundedAwards(book, filled)
                : null;
    }
}
