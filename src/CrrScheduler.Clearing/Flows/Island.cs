using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Flows;

internal static class Island
{
    /// <summary>The buses of the largest island. Of two as large, it is the one whose first bus is listed first.</summary>
    public static HashSet<int> Largest(IReadOnlyList<Bus> buses, IEnumerable<Branch> inService)
    {
        var parent = buses.ToDictionary(bus => bus.Number, bus => bus.Number);
        foreach (var branch in inService)
            parent[Root(branch.From)] = Root(branch.To);
        return
        [
            .. buses.Select(bus => bus.Number).GroupBy(Root).MaxBy(island => island.Count()) ?? Enumerable.Empty<int>(),
        ];

        int Root(int bus)
        {
            while (parent[bus] != bus)
                bus = parent[bus] = parent[parent[bus]];
            return bus;
        }
    }
}
