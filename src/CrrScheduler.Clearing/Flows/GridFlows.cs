using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Flows;

/// <summary>Answers questions about flows on a network model. Making one factors the grid, so keep it. Safe to share.</summary>
public sealed class GridFlows(NetworkModel model)
{
    private readonly DcGrid grid = new(model);
    private FactorTable? latest;

    /// <summary>False for a location that is cut off from the largest island, or unknown.</summary>
    public bool IsLive(string location) => grid.Locations.Find(location) is { } found && grid.Locations.IsLive(found);

    /// <summary>
    /// The forward base-case flow on each interface. Obligations net, so it can be negative; an option counts only where it
    /// adds flow. CRRs at dead locations are skipped, and years are not told apart.
    /// </summary>
    public IReadOnlyDictionary<string, double> ImportFlows(IEnumerable<FixedCrr> crrs)
    {
        var loading = Loading.Of(grid, crrs);
        return grid
            .Interfaces.Index()
            .ToDictionary(
                face => face.Item.Name,
                face => loading.On(new Limit(grid.Branches.Length + face.Index, GridState.BaseCase, Direction.Forward))
            );
    }

    /// <summary>
    /// The MW on each limit, in its direction, per MW of the path; all 0 for a path at a dead location. The work is done
    /// once for a list of limits, so further paths against the same list are cheap.
    /// </summary>
    /// <exception cref="ArgumentException">The model lacks a location, constraint or contingency that is named.</exception>
    public double[] ShiftFactors(string source, string sink, IReadOnlyList<BindingLimit> limits)
    {
        var from = grid.Locations[source];
        var to = grid.Locations[sink];
        if (!grid.Locations.IsLive(from) || !grid.Locations.IsLive(to))
            return new double[limits.Count];
        var table = latest;
        if (table is null || !table.Limits.SequenceEqual(limits))
            latest = table = Tabulate([.. limits]);
        return Array.ConvertAll(table.ByLocation, factors => factors[from] - factors[to]);
    }

    /// <summary>The reactance of the whole grid as seen between two buses, per unit. Infinite where one is not live.</summary>
    public double EquivalentReactance(int busA, int busB)
    {
        if (busA == busB)
            return 0;
        if (grid.FindBus(busA) is not { } a || grid.FindBus(busB) is not { } b)
            return double.PositiveInfinity;
        return grid.Reactance(a, b);
    }

    private FactorTable Tabulate(BindingLimit[] limits) =>
        new(
            limits,
            Limit.ShiftFactors(grid, Array.ConvertAll(limits, Find), [.. Enumerable.Range(0, grid.Locations.Count)])
        );

    private Limit Find(BindingLimit limit)
    {
        var element = grid.FindElement(limit.Constraint)
            ?? throw new ArgumentException(
                $"The network model has no live branch or interface {limit.Constraint}.",
                nameof(limit)
            );
        if (limit.Contingency is null)
            return new Limit(element, GridState.BaseCase, limit.Direction);
        var contingency = model.Contingencies.FirstOrDefault(contingency => contingency.Name == limit.Contingency);
        var state = (contingency is null ? null : GridState.After([contingency], grid)[0])
            ?? throw new ArgumentException(
                $"The network model tests no contingency {limit.Contingency}.",
                nameof(limit)
            );
        return new Limit(element, state, limit.Direction);
    }

    private sealed record FactorTable(BindingLimit[] Limits, double[][] ByLocation);
}
