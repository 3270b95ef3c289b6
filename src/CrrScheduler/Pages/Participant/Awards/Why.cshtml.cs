using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Awards;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant.Awards;

internal sealed class WhyPage(OwnAwards awards) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    [FromQuery]
    public MarketPeriod Period { get; set; }

    [FromQuery]
    public TimeOfUse Tou { get; set; }

    [FromQuery]
    public string? Id { get; set; }

    public ExplainedOrder Explained { get; private set; } = null!;

    public string Reason
    {
        get
        {
            var (order, why) = Explained;
            var price = Show.Money(order.Price, 4);
            var own = Show.Money(why.NextPrice);
            var sells = order.Side == Side.Sell;
            return why.Cause switch
            {
                CutCause.None => "It was awarded in full.",
                CutCause.DeadLocation =>
                    "Its source or its sink is cut off from the grid in this market's model, so nothing could be awarded.",
                CutCause.Rounding =>
                    "No limit bound it. Awards are rounded to thousandths of a MW, and that is all that it lost.",
                CutCause.Congestion =>
                    $"Its path loads {Show.Count(why.Limits.Count, "limit")} that filled up. Nominations on a full limit "
                        + $"are all cut, each by more the more of it flows there. Yours lost {Show.Mw(order.Cut)} MW.",
                CutCause.Marginal =>
                    $"Your price was the path's clearing price, {price} a MW, so the order got only the room that was left.",
                _ when order.Awarded == Mw.Zero => $"The path cleared at {price} a MW, "
                    + $"and you {(sells ? "offered to sell at no less than" : "bid at most")} {own}.",
                _ => $"The path cleared at {price} a MW. "
                    + $"Beyond {Show.Mw(order.Awarded)} MW you {(sells ? "asked more" : "bid less")} than that.",
            };
        }
    }

    public static string AddressOf(MarketName market, OrderOutcome order) =>
        $"/participant/awards/{market}/why?period={order.Period}&tou={order.Tou}&id={Uri.EscapeDataString(order.Id)}";

    protected override async Task LoadAsync() =>
        Explained = await awards.ExplainAsync(Market, Participant.Id, Period, Tou, Id ?? "");
}
