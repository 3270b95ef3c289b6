using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Simulation;

/// <summary>
/// What a simulated participant can tell about any grid without solving it: how big each source is, which LAP it lies in, and
/// how much load each LAP has. A network model holds neither generation nor load, so all of it is read off the line ratings.
/// </summary>
internal sealed class GridSurvey
{
    private const double UnratedMw = 500;

    // Below the largest forecast that the default rules accept, however big the grid.
    private const double LargestLapMw = 90_000;

    // Both are tuned so that, at full capacity, limits bind and yet most of the load gets its CRRs.
    private const double LoadPerSupply = 0.8;
    private const double LoadPerDelivery = 0.6;

    private readonly ILookup<int, Branch> lines;
    private readonly Dictionary<string, PNode> nodes;
    private readonly Dictionary<string, Aggregate> aggregates;
    private readonly Dictionary<string, double> sizes = [];
    private readonly Dictionary<int, string> lapAt = [];

    public GridSurvey(NetworkModel model)
    {
        Locations = new LocationMap(model);
        nodes = model.PNodes.ToDictionary(node => node.Name);
        aggregates = model.Aggregates.ToDictionary(aggregate => aggregate.Name);
        var outages = model.Outages.ToHashSet();
        lines = model
            .Network.Branches.Where(branch => branch.InService && !outages.Contains(branch.Name))
            .SelectMany(branch => new[] { (Bus: branch.From, Line: branch), (Bus: branch.To, Line: branch) })
            .ToLookup(end => end.Bus, end => end.Line);
        Supply = Locations.OfType(LocationType.Generator, LocationType.Intertie);
        foreach (
            var (bus, lap, _) in Outward(Locations.Laps.SelectMany(lap => BusesOf(lap).Select(at => (at.Bus, lap))))
        )
            lapAt[bus] = lap;
        SizeSupply();
        SizeLoad();
        foreach (var hub in Locations.OfType(LocationType.Hub))
            sizes[hub] = aggregates[hub].Members.Sum(member => sizes.GetValueOrDefault(member.PNode));
    }

    public LocationMap Locations { get; }

    /// <summary>The generators and interties.</summary>
    public IReadOnlyList<string> Supply { get; }

    /// <summary>A source's capacity, or the peak load of a LAP or sub-LAP, in MW.</summary>
    public double SizeOf(string location) => sizes.GetValueOrDefault(location);

    /// <summary>The LAP whose load is fewest lines away from the location's largest node.</summary>
    public string? NearestLap(string location) => lapAt.GetValueOrDefault(BusesOf(location).MaxBy(at => at.Factor).Bus);

    public IEnumerable<(int Bus, double Factor)> BusesOf(string location) =>
        aggregates.TryGetValue(location, out var aggregate)
            ? aggregate.Members.Select(member => (nodes[member.PNode].Bus, member.Factor))
            : [(nodes[location].Bus, 1)];

    /// <summary>Every bus that the starts reach, with the label of the nearest and the number of lines to it.</summary>
    public IEnumerable<(int Bus, T Label, int Hops)> Outward<T>(IEnumerable<(int Bus, T Label)> starts)
    {
        var seen = new HashSet<int>();
        var queue = new Queue<(int Bus, T Label, int Hops)>(
            starts.Where(start => seen.Add(start.Bus)).Select(start => (start.Bus, start.Label, 0))
        );
        while (queue.TryDequeue(out var at))
        {
            yield return at;
            foreach (
                var next in lines[at.Bus].Select(line => line.From == at.Bus ? line.To : line.From).Where(seen.Add)
            )
                queue.Enqueue((next, at.Label, at.Hops + 1));
        }
    }

    private IEnumerable<double> RatingsAt(int bus) =>
        lines[bus].Select(line => line.NormalMw > 0 ? line.NormalMw : UnratedMw);

    /// <summary>
    /// A source is as big as its average line, up to the median line: some models leave step-up transformers unlimited.
    /// </summary>
    private void SizeSupply()
    {
        var outlets = Supply.ToDictionary(
            source => source,
            source => RatingsAt(nodes[source].Bus).DefaultIfEmpty().Average()
        );
        var ratings = lines.SelectMany(bus => RatingsAt(bus.Key)).Order().ToList();
        var cap = ratings.ElementAtOrDefault(ratings.Count / 2);
        foreach (var (source, outlet) in outlets)
            sizes[source] = Math.Min(outlet, cap);
    }

    /// <summary>A LAP's load follows the supply around it, as far as the lines into its tightest node can deliver it.</summary>
    private void SizeLoad()
    {
        var supply = Supply.ToLookup(NearestLap, SizeOf);
        var evenShare = Supply.Sum(SizeOf) / Locations.Laps.Count;
        foreach (var lap in Locations.Laps)
        {
            var deliverable = BusesOf(lap)
                .Where(at => at.Factor > 0 && lines.Contains(at.Bus))
                .Select(at => RatingsAt(at.Bus).Sum() / at.Factor)
                .DefaultIfEmpty()
                .Min();
            var wanted = LoadPerSupply * ((0.75 * supply[lap].Sum()) + (0.25 * evenShare));
            sizes[lap] = Math.Min(Math.Min(wanted, LoadPerDelivery * deliverable), LargestLapMw);
            var factors = aggregates[lap].Members.ToLookup(member => member.PNode, member => member.Factor);
            foreach (var subLap in Locations.SubLapsOf(lap))
                sizes[subLap] = sizes[lap] * aggregates[subLap].Members.Sum(member => factors[member.PNode].Sum());
        }
    }
}
