using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Holdings;

/// <summary>
/// A correction can take away CRRs that their holder went on to offer, and nobody may sell what they do not hold.
/// </summary>
public static class CoveredOffers
{
    /// <summary>
    /// The bids, with each sell offer cut off where its holder runs out. Offers on one path are served in the order given.
    /// </summary>
    public static IReadOnlyList<Bid> Of(IReadOnlyList<Bid> bids, IReadOnlyList<Crr> holdings, Term term, TimeOfUse tou)
    {
        var left = bids.Where(bid => bid.Side == Side.Sell).Select(bid => bid.Participant).Distinct()
            .ToDictionary(seller => seller, seller => Sellable.Of(seller, holdings, term, tou).ToDictionary());
        return [.. bids.Select(bid => bid.Side == Side.Buy ? bid : Covered(bid, left[bid.Participant])).OfType<Bid>()];
    }

    private static Bid? Covered(Bid offer, Dictionary<(string, string), Mw> left)
    {
        var held = left.GetValueOrDefault((offer.Source, offer.Sink));
        left[(offer.Source, offer.Sink)] = (held - offer.Mw).AtLeastZero();
        if (held >= offer.Mw)
            return offer;
        if (held == Mw.Zero)
            return null;

        var kept = offer.Points.TakeWhile(point => point.Mw < held).ToList();
        var (from, to) = (kept[^1], offer.Points[kept.Count]);
        var price = from.Price + ((to.Price - from.Price) * (held - from.Mw).Value / (to.Mw - from.Mw).Value);
        // Up to the cent, so that no MW sells for less than its holder asked.
        return offer with
        {
            Points = [.. kept, new BidPoint(held, decimal.Round(price, 2, MidpointRounding.ToPositiveInfinity))],
        };
    }
}
