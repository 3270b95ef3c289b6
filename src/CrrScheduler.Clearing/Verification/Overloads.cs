using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Verification;

/// <summary>A branch or interface that carries more than it has room for.</summary>
/// <param name="Limit">With its direction and, after an outage, the contingency.</param>
public sealed record Overload(string Line, string Limit, double Mw);

/// <summary>The feasibility half of the independent check, for CRRs however they came about.</summary>
public static class Overloads
{
    /// <summary>
    /// Each line's worst overload that <paramref name="added"/> causes on top of <paramref name="held"/>. A line that was over its
    /// limit already counts only what is added to it. A CRR at a location that the model lacks loads nothing. An added option of MW
    /// below 0 is one that is sold back.
    /// </summary>
    public static IReadOnlyList<Overload> Added(
        NetworkModel model,
        IEnumerable<FixedCrr> held,
        IEnumerable<FixedCrr> added
    )
    {
        using var grid = new CheckGrid(model);
        if (!grid.HasSolution())
            throw new ClearingFailedException("The network has no DC flow solution.");

        var locations = CheckLocation.AllOf(model, grid);
        var headroom = new Headroom(
            new MarketCase(MarketKind.Allocation, model) { Fixed = [.. held.Where(IsKnown)] },
            grid,
            locations
        );
        var flows = new CheckFlows(
            grid,
            added
                .Where(IsKnown)
                .Select(crr => new CheckCrr(
                    locations[crr.Source],
                    locations[crr.Sink],
                    crr.Hedge == Hedge.Option ? Math.Abs(crr.Mw.ToDouble()) : crr.Mw.ToDouble(),
                    crr.Hedge == Hedge.Option,
                    IsSoldBack: crr is { Hedge: Hedge.Option, Mw.Thousandths: < 0 }
                ))
        );
        var names = headroom.LineNames.ToList();
        return
        [
            .. FeasibilityCheck
                .Excessive(FeasibilityCheck.WorstByState(model.Contingencies, grid, headroom, flows))
                .Select(state => new Overload(names[state.Where.Line], headroom.Describe(state.Where), state.Mw)),
        ];

        bool IsKnown(FixedCrr crr) => locations.ContainsKey(crr.Source) && locations.ContainsKey(crr.Sink);
    }
}
