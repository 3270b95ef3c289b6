using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;

namespace CrrScheduler.Simulation;

/// <summary>
/// How a simulated LSE spends a tier limit: mostly on nearby generators, with some imports and now and then a hub. Where
/// the tier has caps it takes those in turn, and it extends some of its paths to the long term.
/// </summary>
internal sealed class SimulatedNominations(GridSurvey grid, OrderRules rules)
{
    private const double HubChance = 0.3;
    private const double SubLapChance = 0.15;
    private const double ExtendChance = 0.3;

    private readonly IReadOnlyList<string> hubs = grid.Locations.OfType(LocationType.Hub);

    /// <param name="limits">One LSE's, in one clearing.</param>
    public IEnumerable<(string Source, string Sink, Mw Mw)> Filling(
        MarketName market,
        IEnumerable<TierLimit> limits,
        Random random
    )
    {
        var used = new Dictionary<string, Mw>();
        // One that the operator has put outside the area would have to prepay, and stays away.
        return limits
            .Where(limit => limit.Interties.Count == 0)
            .SelectMany(limit =>
                limit is { Paths: null, Sources: null }
                    ? Freely(limit, market.AllowsSubLaps, random)
                    : WithinCaps(limit, market.Stage == Stage.LongTerm ? ExtendChance : 1, used, random)
            );
    }

    /// <param name="used">What the LSE's other LAPs took from each verified source.</param>
    private IEnumerable<(string Source, string Sink, Mw Mw)> WithinCaps(
        TierLimit limit,
        double chance,
        Dictionary<string, Mw> used,
        Random random
    )
    {
        var left = limit.Mw;
        var caps = limit.Paths ?? limit.Sources!;
        foreach (var cap in random.Draw(caps, caps.Count))
        {
            var room = cap.Sink is null ? cap.Mw - used.GetValueOrDefault(cap.Source) : cap.Mw;
            var mw = Mw.Min(Mw.Min(left, room), Mw.Truncate(rules.MaxMw));
            if (mw <= Mw.Zero || !random.Chance(chance))
                continue;
            left = left - mw;
            used[cap.Source] = used.GetValueOrDefault(cap.Source) + mw;
            yield return (cap.Source, cap.Sink ?? limit.Lap, mw);
        }
    }

    private IEnumerable<(string Source, string Sink, Mw Mw)> Freely(TierLimit limit, bool allowsSubLaps, Random random)
    {
        var sources = Sources(limit.Lap, random);
        var subLaps = allowsSubLaps ? grid.Locations.SubLapsOf(limit.Lap) : [];
        var left = limit.Mw;
        var weightLeft = sources.Sum(source => source.Weight);
        foreach (var (source, weight) in sources)
        {
            // Each takes its share of what is left, so the last one fills the limit to the thousandth.
            var mw = Mw.Min(left.Share(weight, weightLeft), Mw.Truncate(rules.MaxMw));
            left = left - mw;
            weightLeft = weightLeft - weight;
            var roomy = subLaps.Where(subLap => grid.SizeOf(subLap) > 3 * mw.ToDouble()).ToList();
            var sink = random.Chance(SubLapChance) && roomy.Count > 0 ? random.Pick(roomy) : limit.Lap;
            if (mw > Mw.Zero)
                yield return (source, sink, mw);
        }
    }

    private List<(string Source, int Weight)> Sources(string lap, Random random)
    {
        var count = Math.Clamp(grid.Supply.Count / 2, 6, 80);
        var sources = random
            .Draw(grid.Supply, count, source => Appeal(source, lap))
            .ConvertAll(source => (source, Weight: 1 + (int)(grid.SizeOf(source) * random.Between(0.5, 1.5))));
        if (hubs.Count > 0 && random.Chance(HubChance))
            sources.Add(
                (random.Draw(hubs, 1, hub => Appeal(hub, lap))[0], 1 + (sources.Sum(source => source.Weight) / 8))
            );
        return sources;
    }

    private double Appeal(string source, string lap) =>
        (grid.NearestLap(source) == lap ? 6 : 1) * (grid.Locations.TypeOf(source) == LocationType.Intertie ? 2 : 1);
}
