using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Cases;

/// <summary>What a model holds, so that whoever loads one can see that nothing is missing.</summary>
/// <param name="BranchLimits">The branches that are monitored: in service, rated, and at a high enough voltage.</param>
/// <param name="InterfaceLimits">The interfaces that are limited in at least one direction.</param>
public sealed record ModelSummary(
    int Buses,
    int Branches,
    int BranchLimits,
    int InterfaceLimits,
    int Contingencies,
    int Locations
)
{
    public static ModelSummary Of(NetworkModel model)
    {
        var network = model.Network;
        var outages = model.Outages.ToHashSet();
        var high = network.Buses.Where(bus => bus.BaseKv >= model.MonitorMinKv).Select(bus => bus.Number).ToHashSet();
        return new(
            network.Buses.Count,
            network.Branches.Count,
            network.Branches.Count(branch =>
                branch is { InService: true, NormalMw: > 0 }
                && !outages.Contains(branch.Name)
                && high.Contains(branch.From)
                && high.Contains(branch.To)
            ),
            model.Interfaces.Count(limit => (limit.ForwardMw ?? limit.ReverseMw) is not null),
            model.Contingencies.Count,
            model.PNodes.Count + model.Aggregates.Count
        );
    }

    /// <summary>Why no market can run on the model.</summary>
    public IEnumerable<Fault> Faults()
    {
        const string Place = "network model";
        if (BranchLimits + InterfaceLimits == 0)
            yield return new Fault(
                Place,
                "has no monitored limit, so every order would be awarded in full; check the network's ratings, monitorMinKv and any .mon file"
            );
        if (Locations == 0)
            yield return new Fault(Place, $"has no location; list them in {FileNames.PNodes}");
    }

    /// <summary>Such as "3 buses, 3 branches, 2 limits (0 on interfaces), 1 contingency and 2 locations".</summary>
    public override string ToString() =>
        $"{Count(Buses, "bus", "buses")}, {Count(Branches, "branch", "branches")}, "
        + $"{Count(BranchLimits + InterfaceLimits, "limit", "limits")} ({InterfaceLimits:N0} on interfaces), "
        + $"{Count(Contingencies, "contingency", "contingencies")} and {Count(Locations, "location", "locations")}";

    private static string Count(int count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";
}
