using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Credit;

/// <summary>The most that a bid can put at stake, wherever along its curve it clears.</summary>
public static class BidExposure
{
    /// <summary>
    /// The greatest MW × (max(price, 0) + margin) of a buy bid, or MW × max(−price, 0) of a sell offer, up to the cent.
    /// An option costs its price and can lose no more, and it never sells below 0.
    /// </summary>
    /// <param name="margin">Dollars a MW for the term. It plays no part in a sell offer or an option.</param>
    public static decimal Of(Bid bid, decimal margin) =>
        Dollars.RoundUp(
            bid.Hedge == Hedge.Option ? (bid.Side == Side.Buy ? Peak(bid.Points, price => price) : 0)
            : bid.Side == Side.Buy ? Math.Max(Peak(bid.Points, price => price + margin), bid.Mw.Value * margin)
            : Peak(bid.Points, price => -price)
        );

    /// <summary>The greatest MW × stake, where the stake on each MW never rises along the curve.</summary>
    private static decimal Peak(IReadOnlyList<BidPoint> points, Func<decimal, decimal> stakeAt)
    {
        var peak = 0m;
        for (var i = 1; i < points.Count; i++)
        {
            var from = points[i - 1].Mw.Value;
            var to = points[i].Mw.Value;
            var first = stakeAt(points[i - 1].Price);
            var last = stakeAt(points[i].Price);
            peak = Math.Max(peak, to * last);

            // On a sloped segment the product is a parabola, whose top may lie between the two points.
            var run = to - from;
            var fall = first - last;
            var reach = (first * run) + (fall * from);
            if (2 * fall * from < reach && reach < 2 * fall * to)
                peak = Math.Max(peak, reach / (2 * fall) * (reach / (2 * run)));
        }

        return peak;
    }
}
