using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Verification;

/// <summary>A location with its live nodes, whose weights sum to 1. A dead one has none.</summary>
internal sealed class Place(string name, LocationType type, (string Node, int Bus, double Weight)[] nodes)
{
    public string Name { get; } = name;

    public LocationType Type { get; } = type;

    public (string Node, int Bus, double Weight)[] Nodes { get; } = nodes;

    public bool IsDead => Nodes.Length == 0;

    public static Dictionary<string, Place> AllOf(NetworkModel model, CheckGrid grid)
    {
        var places = model.PNodes.ToDictionary(
            node => node.Name,
            node => new Place(
                node.Name,
                node.Type,
                grid.Buses.TryGetValue(node.Bus, out var bus) ? [(node.Name, bus, 1)] : []
            )
        );
        foreach (var (name, type, members) in model.Aggregates)
        {
            var counted = members.Where(member => member.Factor > 0 && !places[member.PNode].IsDead).ToList();
            var sum = counted.Sum(member => member.Factor);
            places[name] = new Place(
                name,
                type,
                [.. counted.Select(member => (member.PNode, places[member.PNode].Nodes[0].Bus, member.Factor / sum))]
            );
        }

        return places;
    }
}
