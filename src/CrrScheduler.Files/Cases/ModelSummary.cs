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
    /// <summary>The ratings, limits and sets of factors that hold only in some months or a time of use.</summary>
    public int Variations { get; init; }

    public static ModelSummary Of(NetworkModel model)
    {
        var rated = model.Variations.Ratings.Where(each => each.NormalMw > 0).Select(each => each.Branch).ToHashSet();
        var limited = model
            .Variations.Limits.Where(each => (each.ForwardMw ?? each.ReverseMw) is not null)
            .Select(each => each.Interface)
            .ToHashSet();
        var network = model.Network;
        var outages = model.Outages.ToHashSet();
        var high = network.Buses.Where(bus => bus.BaseKv >= model.MonitorMinKv).Select(bus => bus.Number).ToHashSet();
        return new(
            network.Buses.Count,
            network.Branches.Count,
            network.Branches.Count(branch =>
                branch.InService
                && (branch.NormalMw > 0 || rated.Contains(branch.Name))
                && !outages.Contains(branch.Name)
                && high.Contains(branch.From)
                && high.Contains(branch.To)
            ),
            model.Interfaces.Count(limit =>
                (limit.ForwardMw ?? limit.ReverseMw) is not null || limited.Contains(limit.Name)
            ),
            model.Contingencies.Count,
            model.PNodes.Count + model.Aggregates.Count
        )
        {
            Variations = model.Variations.Count,
        };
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
        + $"{Count(Contingencies, "contingency", "contingencies")} and {Count(Locations, "location", "locations")}"
        + (Variations > 0 ? $", with {Count(Variations, "value", "values")} by month or time of use" : "");

    private static string Count(int count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";
}
