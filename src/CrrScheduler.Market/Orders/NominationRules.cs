using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Orders;

/// <summary>What one LSE may nominate in one tier.</summary>
/// <param name="Limits">The tier's limits. Those of other participants are ignored.</param>
public sealed record NominationRules(
    string Participant, IReadOnlyList<TierLimit> Limits, LocationMap Locations, MarketRules Rules, bool AllowsSubLaps = true)
{
    /// <param name="orders">All of the LSE's live portfolios together, the newest last: limits hold across them.</param>
    public IReadOnlyList<Fault> Faults(IReadOnlyList<Placed<Order<Nomination>>> orders)
    {
        var limits = Limits.Where(limit => limit.Participant == Participant).ToList();
        return
        [
            .. orders.SelectMany(order => Causes(order.Value, limits).Select(cause => new Fault(order.Place, cause))),
            .. OrderChecks.RepeatedIds(orders, nomination => nomination.Id),
            .. limits.SelectMany(limit => Excess(orders, limit)),
        ];
    }

    private IEnumerable<string> Causes(Order<Nomination> order, List<TierLimit> limits)
    {
        var nomination = order.Value;
        return
        [
            .. OrderChecks.Identity(nomination.Id, nomination.Participant, Participant, Rules.Orders),
            .. OrderChecks.KnownLocations(nomination.Source, nomination.Sink, Locations),
            .. Product(nomination),
            .. Sink(order, limits),
        ];
    }

    private IEnumerable<string> Product(Nomination nomination)
    {
        if (!nomination.Mw.InRange(Rules.Orders))
            yield return $"a nomination is for {Mw.Step} to {Rules.Orders.MaxMw} MW, not {nomination.Mw}";
        if (nomination.Hedge != Hedge.Obligation)
            yield return "only obligations are allocated, not options";
        if (Locations.TypeOf(nomination.Source) is { } type && !AllowedPaths.IsSource(type))
            yield return $"source {nomination.Source} is {type.InWords()}; a nomination starts at a generator, intertie or hub";
    }

    private IEnumerable<string> Sink(Order<Nomination> order, List<TierLimit> limits)
    {
        var sink = order.Value.Sink;
        if (Locations.TypeOf(sink) is not { } type)
            yield break;
        if (type == LocationType.SubLap && !AllowsSubLaps)
            yield return $"sink {sink} is a sub-LAP, and this tier takes only LAPs";
        if (Locations.LapOf(sink) is not { } lap)
            yield return $"sink {sink} is {type.InWords()}; a nomination ends at a LAP or at a sub-LAP inside one";
        else if (!limits.Exists(limit => CountsAgainst(order, limit)))
            yield return $"{Participant} has no eligible load in {lap} for {order.Clearing()} in this market";
    }

    private IEnumerable<Fault> Excess(IEnumerable<Placed<Order<Nomination>>> orders, TierLimit limit)
    {
        var counted = orders.Where(order => CountsAgainst(order.Value, limit) && order.Value.Value.Mw.InRange(Rules.Orders))
            .ToList();
        if (OrderChecks.FirstOver(counted, nomination => nomination.Mw, limit.Mw) is not { } place)
            yield break;
        var total = counted.Sum(order => order.Value.Value.Mw);
        yield return new Fault(
            place,
            $"nominations to {limit.Lap} and its sub-LAPs for {counted[0].Value.Clearing()} total {total} MW, " +
            $"which is {total - limit.Mw} over the limit of {limit.Mw}");
    }

    private bool CountsAgainst(Order<Nomination> order, TierLimit limit) =>
        (order.Period, order.Tou) == (limit.Period, limit.Tou) && Locations.LapOf(order.Value.Sink) == limit.Lap;
}
