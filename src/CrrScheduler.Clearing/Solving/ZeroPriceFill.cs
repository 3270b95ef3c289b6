using CrrScheduler.Clearing.Feasibility;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// A flat bid at $0 that loads no binding limit is worth the same filled or not, and the solver leaves it in between. The rules
/// fill it. Where such bids do not all fit, they share the room that is left as nominations would.
/// </summary>
internal static class ZeroPriceFill
{
    private const double LeastFactor = 1e-9;
    private const double LeastMw = 1e-6;

    public static Optimum? Apply(Optimum optimum, Demand demand, LazyLimits limits, FeasibilityTest test, SolverRun run)
    {
        var unfilled = Enumerable
            .Range(0, demand.Segments.Length)
            .Where(i =>
                demand.Segments[i] is { Price: 0, EndPrice: 0 } segment
                && segment.Mw - optimum.Mw[i] > LeastMw
                && optimum.Binding.All(limit =>
                    Math.Abs(limits.Terminals.OfPath(segment.Path, limit.Factors)) < LeastFactor
                )
            )
            .ToList();
        if (unfilled.Count == 0)
            return optimum;

        var rest = new Demand(
            [.. unfilled.Select(i => demand.Paths[demand.Segments[i].Path])],
            [.. unfilled.Select((i, path) => Segment.Nominated(path, demand.Segments[i].Mw - optimum.Mw[i]))]
        );
        using var fill = new LazyLimits(
            test,
            rest,
            run with
            {
                Progress = null,
            },
            settled: [.. demand.Crrs(optimum.Mw)]
        );
        fill.Tighten([.. limits.Withheld]);
        if (fill.Solve() is not { } filled)
            return null;

        double[] mw = [.. optimum.Mw];
        foreach (var (i, more) in unfilled.Zip(filled.Mw))
            mw[i] += more;
        return optimum with { Mw = mw };
    }
}
