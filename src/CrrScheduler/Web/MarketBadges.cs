using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Orders;
using Microsoft.AspNetCore.Html;
using NodaTime;

namespace CrrScheduler.Web;

internal static class MarketBadges
{
    public static IHtmlContent Badge(this MarketEvent what, Instant now) =>
        what.State switch
        {
            EventState.Open => Show.Badge($"Open · {Show.Span(what.Closes!.Value - now)} left", Tone.Good),
            EventState.Upcoming => Show.Badge($"In {Show.Span(what.At - now)}", Tone.Info),
            var state => Show.Badge(Show.Words(state), state == EventState.Awaited ? Tone.Warn : Tone.Plain),
        };

    public static IHtmlContent Badge(this Portfolio portfolio) =>
        Show.Badge(
            Show.Words(portfolio.State),
            portfolio.State switch
            {
                PortfolioState.Submitted => Tone.Good,
                PortfolioState.Draft => Tone.Warn,
                _ => Tone.Plain,
            }
        );
}
