using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Prices;
using NodaTime;

namespace CrrScheduler.Market.Settlement;

/// <summary>What a position pays in one hour. Prices are the congestion part of the day-ahead price, in dollars a MWh.</summary>
/// <param name="Hour">The hour ending, as OASIS numbers it: 25 is the one that a long day repeats.</param>
/// <param name="Amount">Exact, and negative where the holder pays.</param>
internal sealed record HourlyPayment(LocalDate Date, int Hour, decimal SourcePrice, decimal SinkPrice, decimal Amount)
{
    /// <summary>Each of the position's hours in the month for which both ends have a price.</summary>
    public static IEnumerable<HourlyPayment> Of(Position position, MonthPrices prices)
    {
        if (prices.Find(position.Source) is not { } source || prices.Find(position.Sink) is not { } sink)
            yield break;

        foreach (var (at, hour) in prices.Hours.Index())
        {
            if (!position.Covers(hour) || source[at] == MonthPrices.Missing || sink[at] == MonthPrices.Missing)
                continue;

            var spread = MonthPrices.InDollars(sink[at] - source[at]);
            yield return new HourlyPayment(
                hour.Date,
                prices.NumberOf(at),
                MonthPrices.InDollars(source[at]),
                MonthPrices.InDollars(sink[at]),
                position.Mw.Value * (position.Hedge == Hedge.Option ? Math.Max(spread, 0) : spread)
            );
        }
    }
}
