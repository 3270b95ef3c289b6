using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Tests.Sweep;

/// <summary>Simulated networks, and simulated locations, interfaces and contingencies for any network.</summary>
internal static class SweptModel
{
    private const int Regions = 3;

    /// <summary>A mesh with long and very short lines, twin circuits, series capacitors and radial spurs.</summary>
    public static Network Generate(int seed, int buses)
    {
        var random = new Random(seed);
        var circuits = new Dictionary<(int, int), int>();
        List<Branch> branches = [];
        for (var bus = 2; bus <= buses; bus++)
        {
            Connect(bus, 1);
            if (random.OneIn(2))
                Connect(bus, random.OneIn(30) ? -7.3 : 1);
        }

        return new Network([.. Enumerable.Range(1, buses).Select(bus => new Bus(bus, 230))], branches);

        void Connect(int to, double scale)
        {
            var from = Math.Max(to - (int)random.Magnitude(1, 2 + buses / 4.0), 1);
            var reactance = scale * Math.Round(random.Magnitude(scale < 0 ? 0.2 : 0.0002, 0.4), 6);
            var mw = random.Pick([0, 15, 60, 100, 100, 250, 600, 2000]);
            for (var twins = random.OneIn(8) ? 2 : 1; twins > 0; twins--)
            {
                var circuit = circuits[(from, to)] = circuits.GetValueOrDefault((from, to)) + 1;
                branches.Add(
                    new Branch($"{from}_{to}_{circuit}", from, to, reactance, mw, mw * random.Pick([0, 1.25]))
                );
            }
        }
    }

    public static NetworkModel On(Network network, Random random)
    {
        List<Branch> closed = [.. network.Branches.Where(branch => branch.InService)];
        var zones = Zones(closed, Regions * random.Next(1, 8), random);
        var count = random.Pick([30, 120, 400]);
        PNode[] nodes =
        [
            .. Nodes("GEN", LocationType.Generator, count),
            .. Nodes("LOAD", LocationType.Load, 2 * count),
            .. Nodes("TIE", LocationType.Intertie, 8),
        ];
        return new NetworkModel(network, nodes)
        {
            Aggregates =
            [
                .. Aggregates("HUB", LocationType.Hub, LocationType.Generator, zone => zone % Regions),
                .. Aggregates("LAP", LocationType.Lap, LocationType.Load, zone => zone % Regions),
                .. Aggregates("SUB", LocationType.SubLap, LocationType.Load, zone => zone),
            ],
            Interfaces = [.. zones.Values.Distinct().Take(4).Select(Border).Where(face => face.Branches.Count > 0)],
            Contingencies =
            [
                .. random
                    .Sample(closed, random.Pick([0, 20, 100]))
                    .Select(
                        (lost, i) =>
                            new Contingency(
                                $"C{i}",
                                random.OneIn(5)
                                    ? [.. new[] { lost.Name, random.Pick(closed).Name }.Distinct()]
                                    : [lost.Name]
                            )
                    ),
            ],
            Outages = [.. random.Sample(closed, Math.Min(closed.Count / 30, 5)).Select(branch => branch.Name)],
            CapacityFactor = random.Pick([1, 0.65, 0.2]),
            BranchFactor = random.Pick([1, 0.95]),
        };

        IEnumerable<PNode> Nodes(string prefix, LocationType type, int most) =>
            random.Sample(zones.Keys, most).Select(bus => new PNode($"{prefix}_{bus}", type, bus));

        IEnumerable<Aggregate> Aggregates(string prefix, LocationType type, LocationType over, Func<int, int> part) =>
            nodes
                .Where(node => node.Type == over)
                .GroupBy(node => part(zones[node.Bus]))
                .Select(group =>
                {
                    var weights = group.Select(node => (node.Name, Weight: random.Magnitude(1, 300))).ToList();
                    var total = weights.Sum(node => node.Weight);
                    AggregateMember[] members =
                    [
                        .. weights.Select(node => new AggregateMember(node.Name, node.Weight / total)),
                    ];
                    return new Aggregate($"{prefix}_{group.Key}", type, members);
                });

        Interface Border(int zone)
        {
            InterfaceBranch[] crossing =
            [
                .. closed
                    .Where(branch => IsInside(branch.From) != IsInside(branch.To))
                    .Select(branch => new InterfaceBranch(branch.Name, IsInside(branch.To) ? 1 : -1)),
            ];
            return new Interface(
                $"PATH_{zone}",
                InterfaceType.Path,
                crossing,
                random.Pick([0, 150, 900, 3000]),
                random.Pick<double?>([null, 0, 400, 2000])
            );

            bool IsInside(int bus) => zones.GetValueOrDefault(bus, -1) == zone;
        }
    }

    /// <summary>Each bus's zone is that of the nearest of a few buses.</summary>
    private static Dictionary<int, int> Zones(List<Branch> closed, int count, Random random)
    {
        var neighbours = closed
            .SelectMany(branch => new[] { (Bus: branch.From, Next: branch.To), (Bus: branch.To, Next: branch.From) })
            .ToLookup(pair => pair.Bus, pair => pair.Next);
        List<int> reached = [.. random.Sample(neighbours.Select(bus => bus.Key), count)];
        var zones = reached.Index().ToDictionary(centre => centre.Item, centre => centre.Index);
        for (var i = 0; i < reached.Count; i++)
        {
            var zone = zones[reached[i]];
            reached.AddRange(neighbours[reached[i]].Where(bus => zones.TryAdd(bus, zone)));
        }

        return zones;
    }
}
