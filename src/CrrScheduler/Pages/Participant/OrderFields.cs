using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Portal;

namespace CrrScheduler.Pages.Participant;

/// <summary>The form for one order, as it was filled in.</summary>
internal sealed record OrderFields(
    string? Id,
    MarketPeriod? Period,
    TimeOfUse Tou,
    Side? Side,
    string? Source,
    string? Sink,
    decimal?[]? Mw,
    decimal?[]? Price,
    Hedge? Hedge
)
{
    public OrderEntry Read(MarketKind kind)
    {
        var order = new OrderEntry(Id ?? "", Tou, Source ?? "", Sink ?? "", Period);
        if (kind == MarketKind.Allocation)
            return order with { Mw = Quantity(Mw?.FirstOrDefault()) };

        var points = (Mw ?? [])
            .Zip(Price ?? [])
            .Where(point => point != (null, null))
            .Select(point => new PointEntry(
                Quantity(point.First),
                point.Second ?? throw new BadInputException("price", "each point needs one")
            ))
            .ToList();
        // One quantity and one price are a flat bid.
        if (points is [{ Mw.Thousandths: > 0 } first, ..])
            points.Insert(0, first with { Mw = Clearing.Mw.Zero });
        return order with { Side = Side, Hedge = Hedge, Points = points };
    }

    private static Clearing.Mw Quantity(decimal? mw) =>
        mw is > -1e12m and < 1e12m && Clearing.Mw.Truncate(mw.Value) is var exact && exact.Value == mw
            ? exact
            : throw new BadInputException("MW", "expected a number with at most three decimals");
}
