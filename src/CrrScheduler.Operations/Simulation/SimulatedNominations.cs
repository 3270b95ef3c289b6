using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Orders;

namespace CrrScheduler.Operations.Simulation;

/// <summary>
/// How a simulated LSE spends a tier limit: mostly on nearby generators, with some imports and now and then a hub.
/// </summary>
internal sealed class SimulatedNominations(GridSurvey grid, OrderRules rules)
{
    private const double HubChance = 0.3;
    private const double SubLapChance = 0.15;

    private readonly IReadOnlyList<string> hubs = grid.Locations.OfType(LocationType.Hub);

    public IEnumerable<(string Source, string Sink, Mw Mw)> Filling(TierLimit limit, bool allowsSubLaps, Random random)
    {
        var sources = Sources(limit.Lap, random);
        var subLaps = allowsSubLaps ? grid.Locations.SubLapsOf(limit.Lap) : [];
        var (left, weightLeft) = (limit.Mw, sources.Sum(source => source.Weight));
        foreach (var (source, weight) in sources)
        {
            // Each takes its share of what is left, so the last one fills the limit to the thousandth.
            var mw = Mw.Min(left.Share(weight, weightLeft), Mw.Truncate(rules.MaxMw));
            (left, weightLeft) = (left - mw, weightLeft - weight);
            var roomy = subLaps.Where(subLap => grid.SizeOf(subLap) > 3 * mw.ToDouble()).ToList();
            var sink = random.Chance(SubLapChance) && roomy.Count > 0 ? random.Pick(roomy) : limit.Lap;
            if (mw > Mw.Zero)
                yield return (source, sink, mw);
        }
    }

    private List<(string Source, int Weight)> Sources(string lap, Random random)
    {
        var count = Math.Clamp(grid.Supply.Count / 2, 6, 80);
        var sources = random.Draw(grid.Supply, count, source => Appeal(source, lap))
            .ConvertAll(source => (source, Weight: 1 + (int)(grid.SizeOf(source) * random.Between(0.5, 1.5))));
        if (hubs.Count > 0 && random.Chance(HubChance))
            sources.Add((random.Draw(hubs, 1, hub => Appeal(hub, lap))[0], 1 + (sources.Sum(source => source.Weight) / 8)));
        return sources;
    }

    private double Appeal(string source, string lap) =>
        (grid.NearestLap(source) == lap ? 6 : 1) * (grid.Locations.TypeOf(source) == LocationType.Intertie ? 2 : 1);
}
