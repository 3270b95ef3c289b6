using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Verification;

/// <summary>Tests the awards against every limit, in the base case and after each contingency.</summary>
internal static class FeasibilityCheck
{
    private const double AllowedMw = 0.01;

    /// <returns>The worst overload, and how many contingencies were tested.</returns>
    public static (double WorstMw, int Contingencies) Run(
        IReadOnlyList<Contingency> contingencies,
        CheckGrid grid,
        Headroom headroom,
        CheckFlows awards,
        List<string> faults
    )
    {
        var tested = WorstByState(contingencies, grid, headroom, awards);
        faults.AddRange(
            Excessive(tested)
                .Select(state =>
                    FormattableString.Invariant($"{headroom.Describe(state.Where)}: overloaded by {state.Mw:0.0000} MW")
                )
        );
        return (tested.Max(state => state.Mw), tested.Count - 1);
    }

    /// <summary>Those that are over what is allowed, the worst first, and each line once.</summary>
    public static IEnumerable<(CheckLimit Where, double Mw)> Excessive(
        IEnumerable<(CheckLimit Where, double Mw)> tested
    ) =>
        tested
            .Where(state => !(state.Mw <= AllowedMw))
            .OrderByDescending(state => Math.Round(state.Mw, 6))
            .DistinctBy(state => state.Where.Line);

    /// <summary>The worst overload of the base case, and of each contingency that can be tested.</summary>
    public static List<(CheckLimit Where, double Mw)> WorstByState(
        IReadOnlyList<Contingency> contingencies,
        CheckGrid grid,
        Headroom headroom,
        CheckFlows awards
    )
    {
        var gross = new double[grid.LineCount];
        var margins = new double[grid.LineCount];
        for (var line = 0; line < grid.LineCount; line++)
        {
            var forward = CheckLimit.Of(line, 1, CheckOutage.None);
            var reverse = CheckLimit.Of(line, -1, CheckOutage.None);
            gross[line] = awards.Gross(line) + headroom.GrossHeld(line);
            margins[line] =
                headroom.EmergencyLimit(line)
                - Math.Max(awards.On(forward) + headroom.Held(forward), awards.On(reverse) + headroom.Held(reverse));
        }

        // Each contingency's factors are dropped as soon as it is tested.
        var worst = new (CheckLimit Where, double Mw)?[contingencies.Count + 1];
        worst[0] = Worst([.. Enumerable.Range(0, grid.LineCount)], CheckOutage.None, headroom, awards);
        Parallel.For(0, contingencies.Count, i =>
        {
            if (CheckOutage.Of(contingencies[i], grid) is { } outage)
                worst[i + 1] = Worst(outage.Threatened(gross, margins), outage, headroom, awards);
        });

        return [.. worst.OfType<(CheckLimit Where, double Mw)>()];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (CheckLimit Where, double Mw) Worst(
        List<int> lines,
        CheckOutage outage,
        Headroom headroom,
        CheckFlows awards
    )
    {
        (CheckLimit Where, double Mw) worst = default;
        foreach (var line in lines)
        {
            var forward = CheckLimit.Of(line, 1, outage);
            foreach (var at in (ReadOnlySpan<CheckLimit>)[forward, forward with { Sign = -1 }])
            {
                // Written so that a flow that is not a number counts as an overload.
                var flow = awards.On(at);
                if (!(flow <= worst.Mw) && flow - headroom.Of(at) is var excess && !(excess <= worst.Mw))
                    worst = (at, double.IsNaN(excess) ? double.PositiveInfinity : excess);
            }
        }

        return worst;
    }
}
