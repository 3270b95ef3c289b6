using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Simulation;

/// <summary>
/// A fictional grid in the shape of a long state: a 230 kV mesh with 500 kV corridors from north to south, three LAPs one
/// below the other, and interties on its edges.
/// </summary>
internal sealed class GeneratedGrid
{
    public const int MinBuses = 12;

    private static readonly string[] Regions = ["NORTH", "CENTRAL", "SOUTH"];

    private readonly Random random;
    private readonly int meshed;
    private readonly int ties;
    private readonly int width;
    private readonly List<Branch> branches = [];
    private readonly Dictionary<(int From, int To), int> circuits = [];

    private GeneratedGrid(int seed, int buses)
    {
        random = StableSeed.For(seed, "grid", buses);
        ties = Math.Clamp(buses / 15, 3, 12);
        meshed = buses - ties;
        width = Math.Max(3, (int)Math.Sqrt(meshed / 3.0));
    }

    public static NetworkModel Make(int seed, int buses = 60)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(buses, MinBuses);
        return new GeneratedGrid(seed, buses).Make();
    }

    private NetworkModel Make()
    {
        var inside = Enumerable.Range(1, meshed).ToList();
        inside.ForEach(Connect);
        var contingencies = Contingencies();
        List<Interface> interfaces = [Path(1), Path(2), .. Enumerable.Range(1, ties).Select(Intertie)];

        // Every third bus or so generates, at a random offset so that generators do not line up in one column.
        var generators = inside
            .GroupBy(RegionOf)
            .SelectMany(region => region.Chunk(3))
            .Select(near => random.Pick(near))
            .Select(bus => new PNode($"GEN_{bus}", LocationType.Generator, bus))
            .ToList();
        var loads = inside.ConvertAll(bus => new PNode($"LOAD_{bus}", LocationType.Load, bus));
        var interties = Enumerable
            .Range(meshed + 1, ties)
            .Select(bus => new PNode($"TIE_{bus}", LocationType.Intertie, bus));
        var buses = Enumerable
            .Range(1, meshed + ties)
            .Select(bus => new Bus(bus, bus > meshed || OnCorridor(bus) ? 500 : 230));
        return new NetworkModel(new Network([.. buses], branches), [.. generators, .. interties, .. loads])
        {
            Aggregates = [.. Regions.Index().SelectMany(region => Aggregates(region.Index, loads, generators))],
            Interfaces = interfaces,
            Contingencies = contingencies,
        };
    }

    private int RegionOf(int bus) => (bus - 1) * Regions.Length / meshed;

    private int ColumnOf(int bus) => (bus - 1) % width;

    private bool OnCorridor(int bus) => ColumnOf(bus) % 5 == 1;

    /// <summary>Each row is a chain and the corridors join the rows, so the lines left out can never split the grid.</summary>
    private void Connect(int bus)
    {
        if (ColumnOf(bus) > 0)
            Line(bus - 1, bus, reactance: 0.04, rating: 500);
        if (bus <= width)
            return;
        if (OnCorridor(bus))
        {
            Line(bus - width, bus, reactance: 0.02, rating: 700);
            Line(bus - width, bus, reactance: 0.02, rating: 700);
        }
        else if (ColumnOf(bus) == 0 || ColumnOf(bus) == width - 1 || random.Chance(0.7))
        {
            Line(bus - width, bus, reactance: 0.05, rating: 400);
        }
    }

    private Branch Line(int from, int to, double reactance, double rating)
    {
        var circuit = circuits[(from, to)] = circuits.GetValueOrDefault((from, to)) + 1;
        var normal = Tens(rating * random.Between(0.7, 1.3));
        var perUnit = Math.Round(reactance * random.Between(0.7, 1.3), 4);
        branches.Add(new Branch($"{from}_{to}_{circuit}", from, to, perUnit, normal, Tens(normal * 1.2)));
        return branches[^1];
    }

    /// <summary>Losing one of a corridor's two circuits.</summary>
    private List<Contingency> Contingencies() =>
        [
            .. random
                .Draw(branches.Where(branch => branch.Name.EndsWith("_2", StringComparison.Ordinal)), 1000)
                .OrderBy(branch => branch.From)
                .Select(branch => new Contingency($"LOSS_{branch.Name}", [branch.Name])),
        ];

    /// <summary>The lines that enter a region from the north.</summary>
    private Interface Path(int region)
    {
        var crossing = branches.FindAll(branch => RegionOf(branch.From) < region && RegionOf(branch.To) >= region);
        var limit = Tens(0.35 * crossing.Sum(branch => branch.NormalMw));
        return new Interface(
            $"PATH_{Regions[region - 1]}_{Regions[region]}",
            InterfaceType.Path,
            [.. crossing.Select(branch => new InterfaceBranch(branch.Name, 1))],
            limit,
            Tens(0.8 * limit)
        );
    }

    private Interface Intertie(int number)
    {
        var outside = meshed + number;
        var landing = 1 + ((number - 1) * (meshed - 1) / (ties - 1));
        var line = Line(outside, landing, reactance: 0.02, rating: 800);

        // Every other intertie is tight enough to bind; the rest keep room to set aside.
        var limit = Tens(line.NormalMw * (number % 2 == 1 ? random.Between(0.2, 0.4) : random.Between(0.8, 1)));
        return new Interface(
            $"ITC_{outside}",
            InterfaceType.Intertie,
            [new InterfaceBranch(line.Name, 1)],
            limit,
            Tens(0.8 * limit)
        );
    }

    private IEnumerable<Aggregate> Aggregates(int region, List<PNode> loads, List<PNode> generators)
    {
        List<AggregateMember> Weighed(List<PNode> nodes) =>
            [
                .. nodes
                    .Where(node => RegionOf(node.Bus) == region)
                    .Select(node => new AggregateMember(node.Name, random.Between(1, 4))),
            ];

        var load = Weighed(loads);
        yield return Spread($"DLAP_{Regions[region]}", LocationType.Lap, load);
        var subLaps = Math.Clamp(load.Count / 6, 2, 7);
        foreach (var (i, nodes) in load.Chunk((load.Count + subLaps - 1) / subLaps).Index())
            yield return Spread($"SLAP_{Regions[region]}_{i + 1:00}", LocationType.SubLap, nodes);
        yield return Spread($"HUB_{Regions[region]}", LocationType.Hub, random.Draw(Weighed(generators), 100));
    }

    /// <summary>Scales weights to factors of ten decimals that sum to 1, so that a file holds them exactly.</summary>
    private static Aggregate Spread(string name, LocationType type, IReadOnlyList<AggregateMember> weights)
    {
        var total = weights.Sum(member => member.Factor);
        var factors = weights.Select(member => decimal.Round((decimal)(member.Factor / total), 10)).ToArray();
        factors[0] += 1 - factors.Sum();
        return new Aggregate(
            name,
            type,
            [.. weights.Zip(factors, (member, factor) => member with { Factor = (double)factor })]
        );
    }

    private static double Tens(double mw) => 10 * Math.Round(mw / 10);
}
