using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Market.Locations;

/// <summary>What each name in a network model is, and where orders may start and end. Lists are sorted by name.</summary>
public sealed class LocationMap
{
    private readonly Dictionary<string, LocationType> types = [];
    private readonly Dictionary<string, string> laps = [];

    public LocationMap(NetworkModel model)
    {
        foreach (var node in model.PNodes)
            types[node.Name] = node.Type;
        foreach (var aggregate in model.Aggregates)
            types[aggregate.Name] = aggregate.Type;

        // Smallest first, so that a sub-LAP of a custom LAP that lies inside a default one counts against the custom one.
        var territories = model
            .Aggregates.Where(aggregate => aggregate.Type == LocationType.Lap)
            .OrderBy(lap => lap.Members.Count)
            .ThenBy(lap => lap.Name, StringComparer.Ordinal)
            .Select(lap => (lap.Name, Nodes: lap.Members.Select(member => member.PNode).ToHashSet()))
            .ToList();
        foreach (var (lap, _) in territories)
            laps[lap] = lap;
        foreach (var subLap in model.Aggregates.Where(aggregate => aggregate.Type == LocationType.SubLap))
        {
            if (
                territories.Find(lap => subLap.Members.All(member => lap.Nodes.Contains(member.PNode))).Name is
                { } holder
            )
                laps[subLap.Name] = holder;
        }
    }

    public IReadOnlyList<string> Laps => OfType(LocationType.Lap);

    /// <summary>Where a nomination or a buy bid may start.</summary>
    public IReadOnlyList<string> Sources => OfType(LocationType.Generator, LocationType.Intertie, LocationType.Hub);

    /// <summary>Where a buy bid may end. A nomination ends at a LAP or a sub-LAP only.</summary>
    public IReadOnlyList<string> Sinks =>
        OfType(LocationType.Lap, LocationType.SubLap, LocationType.Hub, LocationType.Intertie);

    /// <summary>Null for a name that the model does not have.</summary>
    public LocationType? TypeOf(string location) => types.TryGetValue(location, out var type) ? type : null;

    /// <summary>A LAP itself, or the LAP that holds all of a sub-LAP's nodes. Null for anything else.</summary>
    public string? LapOf(string location) => laps.GetValueOrDefault(location);

    public IReadOnlyList<string> SubLapsOf(string lap) =>
        [.. OfType(LocationType.SubLap).Where(subLap => LapOf(subLap) == lap)];

    public IReadOnlyList<string> OfType(params LocationType[] wanted) =>
        [
            .. types
                .Where(location => wanted.Contains(location.Value))
                .Select(location => location.Key)
                .Order(StringComparer.Ordinal),
        ];
}
