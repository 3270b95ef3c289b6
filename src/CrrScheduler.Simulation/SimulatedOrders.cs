using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Time;

namespace CrrScheduler.Simulation;

/// <summary>
/// What the cast submits. A participant's orders in a clearing depend on the seed, market, period, time of use and its name,
/// never on who was asked first. Ids start with the participant's, so they are unique in a clearing.
/// </summary>
internal sealed class SimulatedOrders(SimulatedParticipants simulated, MarketCalendar calendar, MarketRules rules)
{
    private readonly SimulatedNominations nominations = new(simulated.Grid, rules.Orders);
    private readonly SimulatedBids bids = new(
        simulated.Grid,
        new SimulatedCongestion(simulated.Seed, simulated.Grid),
        rules.Orders
    );

    /// <summary>Nominations that fill each of the LSE's limits. Other participants' limits are ignored.</summary>
    public IReadOnlyList<Order<Nomination>> Nominations(MarketName market, string lse, IEnumerable<TierLimit> limits) =>
        [
            .. from limit in limits
            where limit.Participant == lse
            orderby limit.Period.Number, limit.Tou
            group limit by (limit.Period, limit.Tou) into clearing
            let random = StableSeed.For(simulated.Seed, market, clearing.Key.Period, clearing.Key.Tou, lse)
            from path in nominations
                .Filling(market, clearing.OrderBy(limit => limit.Lap, StringComparer.Ordinal), random)
                .Index()
            let nomination = new Nomination(
                $"{lse}-N{path.Index + 1:0000}",
                lse,
                path.Item.Source,
                path.Item.Sink,
                path.Item.Mw
            )
            select new Order<Nomination>(clearing.Key.Period, clearing.Key.Tou, nomination),
        ];

    /// <summary>
    /// The bidder's part of an auction in which the whole cast places <paramref name="bidsAClearing"/> bids and offers.
    /// </summary>
    public IReadOnlyList<Order<Bid>> Bids(
        MarketName market,
        string bidder,
        int bidsAClearing,
        IReadOnlyList<Crr> holdings
    ) =>
        [
            .. from period in calendar.PeriodsOf(market.Process)
            from tou in calendar.TimesOfUse.In(period.Year)
            let term = calendar.TermOf(period)
            let hours = calendar.HoursOf(period, tou)
            let book = new SimulatedBids.Book(
                bidder,
                ShareOf(bidder, bidsAClearing),
                bidsAClearing,
                calendar.Hours(term, tou) * (tou.IsPeak() ? 1 : 0.5),
                Sellable.Of(bidder, holdings, hours, Hedge.Obligation)
            )
            {
                Options = Sellable.Of(bidder, holdings, hours, Hedge.Option),
            }
            from bid in bids.Fill(book, StableSeed.For(simulated.Seed, market, period, tou, bidder))
            select new Order<Bid>(period, tou, bid),
        ];

    /// <summary>Bids are dealt out in turn, and a trader has three turns to an LSE's one.</summary>
    private int ShareOf(string bidder, int total)
    {
        SimulatedParticipant[] turns =
        [
            .. simulated.Traders,
            .. simulated.Lses,
            .. simulated.Traders,
            .. simulated.Traders,
        ];
        return Enumerable.Range(0, total).Count(bid => turns[bid % turns.Length].Id == bidder);
    }
}
