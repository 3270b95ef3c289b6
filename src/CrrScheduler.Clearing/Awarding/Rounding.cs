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

    public static RoundedAwards Award(OrderBook book, FeasibilityTest test, SolverRun run)
    {
        var limits = new LazyLimits(test, book.Demand, run);
        var first = Solve() ?? throw new ClearingFailedException("Neither the interior point method nor OR-Tools found the optimum.");
        var awards = first;
        for (var tightenings = 0; awards is not null && Shortfall.Of(awards, test) <= 0; tightenings++)
        {
            // Solving again rounds differently, so limits that came close are tightened too.
            var overloads = test.Overloads(awards.Loading(test.Grid), ToleranceMw / 2);
            if (overloads.All(overload => overload.Mw <= ToleranceMw))
                return awards;
            if (tightenings == MostTightenings)
                break;
            run.Progress?.Report($"Rounding adds up to {overloads.Max(overload => overload.Mw):0.000} MW; tightening {overloads.Count} limits.");
            limits.Tighten(overloads);
            awards = Solve();
        }

        return new StepRepair(first, limits.Terminals, test, run.Cancel).Mend()
            ? first
            : throw new ClearingFailedException("No awards in whole thousandths of a MW were found that are both feasible and optimal.");

        RoundedAwards? Solve() =>
            limits.Solve() is { } optimum && ZeroPriceFill.Apply(optimum, book.Demand, limits, test, run) is { } filled
                ? new RoundedAwards(book, filled)
                : null;
    }
}
