using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Orders;

/// <summary>Everyone's orders in all clearings of one market, with the ids that they have in its cases.</summary>
internal sealed record MarketOrders(IReadOnlyList<Order<Nomination>> Nominations, IReadOnlyList<Order<Bid>> Bids)
{
    public static MarketOrders In(IReadOnlyList<(MarketPeriod Period, TimeOfUse Tou, MarketCase Case)> clearings) =>
        new(
            [
                .. from each in clearings
                from order in each.Case.Nominations
                select new Order<Nomination>(each.Period, each.Tou, order),
            ],
            [.. from each in clearings from order in each.Case.Bids select new Order<Bid>(each.Period, each.Tou, order)]
        );

    /// <summary>The case with one clearing's share of these as its orders.</summary>
    public MarketCase Into(MarketCase market, MarketPeriod period, TimeOfUse tou) =>
        market with
        {
            Nominations = Of(Nominations, period, tou),
            Bids = Of(Bids, period, tou),
        };

    private static List<T> Of<T>(IEnumerable<Order<T>> orders, MarketPeriod period, TimeOfUse tou) =>
        [.. orders.Where(order => order.Tou == tou && order.Period == period).Select(order => order.Value)];
}

/// <summary>An order that screening cut, or dropped where nothing is kept.</summary>
internal sealed record OrderCut(
    string Participant,
    MarketPeriod Period,
    TimeOfUse Tou,
    string Order,
    Mw Asked,
    Mw Kept,
    string Why
)
{
    /// <summary>It was cut to fit a limit or a holding, which a correction may raise.</summary>
    public bool Restorable { get; init; }

    public override string ToString() =>
        $"Order {Order} for {Period} {Tou.InWords()} is {(Kept == Mw.Zero ? "dropped" : $"cut from {Asked} to {Kept} MW")}: {Why}.";
}

internal sealed record ScreenedOrders(MarketOrders Passed, IReadOnlyList<OrderCut> Cuts);
