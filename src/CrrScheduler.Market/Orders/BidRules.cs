using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Orders;

/// <summary>What one participant may bid and offer in one auction.</summary>
/// <param name="Periods">The periods that the auction clears, with their days.</param>
/// <param name="Holdings">The ledger. Other holders' CRRs are ignored.</param>
public sealed record BidRules(
    string Participant,
    IReadOnlyDictionary<MarketPeriod, Term> Periods,
    IReadOnlyList<Crr> Holdings,
    LocationMap Locations,
    MarketRules Rules
)
{
    /// <summary>The calendar's. Null for a market that has only the usual ones, and never changes them.</summary>
    public TimesOfUse? TimesOfUse { get; init; }

    /// <param name="orders">All of the bidder's live portfolios together, the newest last: no CRR is offered twice.</param>
    public IReadOnlyList<Fault> Faults(IReadOnlyList<Placed<Order<Bid>>> orders) =>
        [
            .. orders.SelectMany(order => Causes(order.Value).Select(cause => new Fault(order.Place, cause))),
            .. OrderChecks.RepeatedIds(orders, bid => bid.Id),
            .. UncoveredOffers(orders),
        ];

    private IEnumerable<string> Causes(Order<Bid> order) =>
        [
            .. OrderChecks.Identity(order.Value.Id, order.Value.Participant, Participant, Rules.Orders),
            .. CausesAlone(order),
        ];

    /// <summary>What is wrong with an order whatever its id, and whatever else its owner bids or holds.</summary>
    internal IEnumerable<string> CausesAlone(Order<Bid> order)
    {
        var bid = order.Value;
        return
        [
            .. Slot(order.Period, order.Tou),
            .. OrderChecks.KnownLocations(bid.Source, bid.Sink, Locations),
            .. Path(bid),
            .. BidCurve.Faults(bid),
            .. Bounds(bid.Points, Rules.Orders),
        ];
    }

    internal TermHours HoursOf(MarketPeriod period, TimeOfUse tou) =>
        TimesOfUse?.During(Periods[period], tou) ?? new(Periods[period], tou);

    private IEnumerable<string> Slot(MarketPeriod period, TimeOfUse tou)
    {
        var cleared = TimesOfUse?.In(period.Year) ?? TimesOfUse.Usual;
        if (!Periods.ContainsKey(period))
            yield return $"this auction is for {string.Join(", ", Periods.Keys)}, not {period}";
        else if (!cleared.Contains(tou))
            yield return $"this auction's times of use are {string.Join(", ", cleared.Select(TimeOfUseNames.Name))}, not {tou.Name()}";
    }

    private IEnumerable<string> Path(Bid bid)
    {
        if (Locations.TypeOf(bid.Source) is not { } source || Locations.TypeOf(bid.Sink) is not { } sink)
            yield break;
        if (bid.Side == Side.Buy && !AllowedPaths.CanBuy(source, sink))
        {
            yield return $"a buy bid cannot run from {source.InWords()} ({bid.Source}) to {sink.InWords()} ({bid.Sink}); "
                + "it runs from a generator, hub or intertie to a LAP, sub-LAP, hub or intertie of another type";
        }

        if (bid is { Side: Side.Buy, Hedge: Hedge.Option } && !Rules.Orders.OptionBids)
            yield return "this market's auctions sell no options; bid for an obligation, or offer an option that you hold";
        if (bid.Side == Side.Sell && (source == LocationType.Load || sink == LocationType.Load))
            yield return "an auction does not price load nodes, so a CRR at one cannot be offered";
    }

    private static IEnumerable<string> Bounds(IReadOnlyList<BidPoint> points, OrderRules rules)
    {
        // Fewer than two points is a fault of the curve's shape already.
        if (points.Count >= 2 && (points.Count < rules.MinPoints || points.Count > rules.MaxPoints))
            yield return $"a curve has {rules.MinPoints} to {rules.MaxPoints} points, and this has {points.Count}";
        foreach (var (i, (mw, price)) in points.Index())
        {
            if (mw.Value > rules.MaxMw)
                yield return $"point {i + 1} is at {mw} MW, above the largest order of {rules.MaxMw}";
            if (Math.Abs(price) > rules.MaxPrice)
                yield return $"point {i + 1}'s price of {price} is not from -{rules.MaxPrice} to {rules.MaxPrice}";
            if (price != decimal.Round(price, rules.PriceDecimals))
                yield return $"point {i + 1}'s price of {price} has more than {rules.PriceDecimals} decimals";
        }
    }

    private IEnumerable<Fault> UncoveredOffers(IEnumerable<Placed<Order<Bid>>> orders)
    {
        var offers = orders.Where(order =>
            order.Value.Value is { Side: Side.Sell, Points.Count: > 0 } offer
            && offer.Mw.InRange(Rules.Orders)
            && Periods.ContainsKey(order.Value.Period)
        );
        foreach (
            var clearing in offers.GroupBy(offer => (offer.Value.Period, offer.Value.Tou, offer.Value.Value.Hedge))
        )
        {
            var sellable = Sellable.Of(
                Participant,
                Holdings,
                HoursOf(clearing.Key.Period, clearing.Key.Tou),
                clearing.Key.Hedge
            );
            foreach (var path in clearing.GroupBy(offer => (offer.Value.Value.Source, offer.Value.Value.Sink)))
            {
                var held = sellable.GetValueOrDefault(path.Key);
                if (OrderChecks.FirstOver(path, offer => offer.Mw, held) is not { } place)
                    continue;
                yield return new Fault(
                    place,
                    $"offers {(clearing.Key.Hedge == Hedge.Option ? "of options " : "")}from {path.Key.Source} to {path.Key.Sink} for {path.First().Value.Clearing()} total "
                        + $"{path.Sum(offer => offer.Value.Value.Mw)} MW, but {Participant} holds {held} MW that it can sell "
                        + "on every day of that period"
                );
            }
        }
    }
}
