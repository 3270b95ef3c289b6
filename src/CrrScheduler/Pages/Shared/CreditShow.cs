using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Html;

namespace CrrScheduler.Pages;

internal static class CreditShow
{
    public static IHtmlContent Badge(CreditState state) =>
        state switch
        {
            CreditState.Good => Show.Badge("Good standing", Tone.Good),
            CreditState.Called => Show.Badge("Collateral called", Tone.Warn),
            CreditState.Default => Show.Badge("In default", Tone.Bad),
            _ => Show.Badge("Agreement ended"),
        };

    public static IHtmlContent Badge(TradeState state) =>
        Show.Badge(
            Show.Words(state),
            state switch
            {
                TradeState.Pending => Tone.Warn,
                TradeState.Completed => Tone.Good,
                _ => Tone.Plain,
            }
        );
}
