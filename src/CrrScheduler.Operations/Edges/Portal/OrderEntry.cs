using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Orders;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>An order as a form or JSON gives it. A nomination has <paramref name="Mw"/>; a bid has a side and points.</summary>
/// <param name="Period">May be left out where the market has only one.</param>
/// <param name="Hedge">An obligation where it is left out.</param>
internal sealed record OrderEntry(
    string Id,
    TimeOfUse Tou,
    string Source,
    string Sink,
    MarketPeriod? Period = null,
    Mw? Mw = null,
    Side? Side = null,
    IReadOnlyList<PointEntry>? Points = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Hedge? Hedge = null
)
{
    internal static OrderEntry Of(Order<Nomination> order) =>
        new(order.Value.Id, order.Tou, order.Value.Source, order.Value.Sink, order.Period, order.Value.Mw);

    internal static OrderEntry Of(Order<Bid> order) =>
        new(
            order.Value.Id,
            order.Tou,
            order.Value.Source,
            order.Value.Sink,
            order.Period,
            Side: order.Value.Side,
            Points: [.. order.Value.Points.Select(point => new PointEntry(point.Mw, point.Price))],
            Hedge: order.Value.Hedge == Clearing.Cases.Hedge.Option ? order.Value.Hedge : null
        );
}

/// <summary>Unlike a <see cref="BidPoint"/>, it cannot be read from JSON that leaves out the price.</summary>
internal sealed record PointEntry(Mw Mw, decimal Price);
