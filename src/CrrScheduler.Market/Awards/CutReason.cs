using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Awards;

public enum CutCause
{
    /// <summary>The order was awarded in full.</summary>
    None,

    /// <summary>Its source or sink is cut off from the grid.</summary>
    DeadLocation,

    /// <summary>A nomination shared full limits with others.</summary>
    Congestion,

    /// <summary>A bid's next MW was worth less than the path's price, or an offer's asked for more.</summary>
    Price,

    /// <summary>The curve stood at the path's price, and got the room that was left.</summary>
    Marginal,

    /// <summary>Only truncation to thousandths took anything.</summary>
    Rounding,
}

/// <summary>Why an order got what it got.</summary>
/// <param name="Limits">The binding limits that bear on it, the weightiest first.</param>
/// <param name="Generators">For a nomination from a hub, the hub's generators that were cut.</param>
/// <param name="NextPrice">For a bid, its own price for the first MW that it did not get.</param>
public sealed record CutReason(
    CutCause Cause,
    IReadOnlyList<LimitPart> Limits,
    IReadOnlyList<GeneratorCut> Generators,
    decimal? NextPrice = null
);

/// <summary>An order's part in one binding limit.</summary>
/// <param name="ShiftFactor">MW on the limit for each MW of the order's path.</param>
/// <param name="FlowMw">What the award puts on the limit. Below 0 where it makes room.</param>
/// <param name="Share">That flow as a part of all that this market's awards load the limit with.</param>
/// <param name="CutMw">In an allocation, the part of the order's cut that is this limit's doing.</param>
/// <param name="PricePart">In an auction, the limit's part of the path's price.</param>
public sealed record LimitPart(
    string Constraint,
    string? Contingency,
    Direction Direction,
    double ShiftFactor,
    double FlowMw,
    double Share,
    double? CutMw,
    double? PricePart
);

public sealed record GeneratorCut(string Generator, double AskedMw, double CutMw);

internal static class NextMw
{
    /// <summary>The curve's price just beyond a quantity, which at a step is the price after it.</summary>
    public static decimal? PriceBeyond(this Bid bid, Mw mw) =>
        bid
            .Points.Zip(bid.Points.Skip(1))
            .Where(span => span.Second.Mw > mw)
            .Select(span =>
                (decimal?)(
                    span.First.Price
                    + (span.Second.Price - span.First.Price)
                        * (mw - span.First.Mw).Value
                        / (span.Second.Mw - span.First.Mw).Value
                )
            )
            .FirstOrDefault();
}
