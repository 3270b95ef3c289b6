using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Orders;

/// <summary>The shape that a curve needs in order to clear at all, whoever bids it.</summary>
public static class BidCurve
{
    public static IEnumerable<string> Faults(Bid bid) => FaultsByPoint(bid).Select(fault => fault.Cause);

    /// <summary>Each fault with the index of the point that shows it, so that a file's reader can name the line.</summary>
    public static IEnumerable<(int Point, string Cause)> FaultsByPoint(Bid bid)
    {
        var points = bid.Points;
        if (points.Count < 2)
            yield return (0, $"a curve needs at least 2 points, and this has {points.Count}");
        if (points.Count > 0 && points[0].Mw != Mw.Zero)
            yield return (0, $"a curve starts at 0 MW, not {points[0].Mw}");
        if (points.Count > 1 && points[1].Mw <= Mw.Zero)
            yield return (1, $"a curve's second point must be above 0 MW, not {points[1].Mw}");

        for (var i = 1; i < points.Count; i++)
        {
            var last = points[i - 1];
            var point = points[i];
            if (point.Mw < last.Mw)
                yield return (i, $"MW may not fall along a curve, but point {i + 1} goes from {last.Mw} to {point.Mw}");
            if (bid.Side == Side.Buy && point.Price > last.Price)
                yield return (
                    i,
                    $"a buy curve's price may not rise, but point {i + 1} goes from {last.Price} to {point.Price}"
                );
            if (bid.Side == Side.Sell && point.Price < last.Price)
                yield return (
                    i,
                    $"a sell curve's price may not fall, but point {i + 1} goes from {last.Price} to {point.Price}"
                );
        }
    }
}
