using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Holdings;

/// <summary>
/// A correction can take away CRRs that their holder went on to offer, and nobody may sell what they do not hold.
/// </summary>
public static class CoveredOffers
{
    /// <summary>For a market whose times of use never change.</summary>
    public static IReadOnlyList<Bid> Of(
        IReadOnlyList<Bid> bids,
        IReadOnlyDictionary<string, Mw> sold,
        IReadOnlyList<Crr> then,
        IReadOnlyList<Crr> now,
        Term term,
        TimeOfUse tou
    ) => Of(bids, sold, then, now, new TermHours(term, tou));

    /// <summary>
    /// The bids, with each sell offer cut off where its holder runs out. An offer keeps what it sold if its holder had that much
    /// at the time, whatever was traded or migrated since. Offers on one path are served in the order given.
    /// </summary>
    /// <param name="sold">The MW that each offer was awarded before the correction.</param>
    /// <param name="then">The corrected holdings when the auction was published.</param>
    /// <param name="now">The same, with what has been traded and migrated since.</param>
    public static IReadOnlyList<Bid> Of(
        IReadOnlyList<Bid> bids,
        IReadOnlyDictionary<string, Mw> sold,
        IReadOnlyList<Crr> then,
        IReadOnlyList<Crr> now,
        TermHours hours
    )
    {
        var covered = new Dictionary<string, Mw>();
        foreach (var seller in bids.Where(bid => bid.Side == Side.Sell).GroupBy(bid => (bid.Participant, bid.Hedge)))
        {
            var had = Sellable.Of(seller.Key.Participant, then, hours, seller.Key.Hedge).ToDictionary();
            var has = Sellable.Of(seller.Key.Participant, now, hours, seller.Key.Hedge).ToDictionary();
            foreach (var offers in seller.GroupBy(offer => (offer.Source, offer.Sink)))
            {
                var stands = Serve(offers, had.GetValueOrDefault(offers.Key), offer =>
                    Mw.Min(offer.Mw, sold.GetValueOrDefault(offer.Id))
                );
                Serve(offers, (has.GetValueOrDefault(offers.Key) - stands).AtLeastZero(), offer =>
                    offer.Mw - covered[offer.Id]
                );
            }
        }

        return [.. bids.Select(bid => bid.Side == Side.Buy ? bid : CutAt(covered[bid.Id], bid)).OfType<Bid>()];

        Mw Serve(IEnumerable<Bid> offers, Mw held, Func<Bid, Mw> wanted)
        {
            var left = held;
            foreach (var offer in offers)
            {
                var mw = Mw.Min(left, wanted(offer));
                left = left - mw;
                covered[offer.Id] = covered.GetValueOrDefault(offer.Id) + mw;
            }

            return held - left;
        }
    }

    private static Bid? CutAt(Mw held, Bid offer)
    {
        if (held >= offer.Mw)
            return offer;
        if (held == Mw.Zero)
            return null;

        var kept = offer.Points.TakeWhile(point => point.Mw < held).ToList();
        var from = kept[^1];
        var to = offer.Points[kept.Count];
        var price = from.Price + ((to.Price - from.Price) * (held - from.Mw).Value / (to.Mw - from.Mw).Value);
        // Up to the cent, so that no MW sells for less than its holder asked.
        return offer with
        {
            Points = [.. kept, new BidPoint(held, decimal.Round(price, 2, MidpointRounding.ToPositiveInfinity))],
        };
    }
}
