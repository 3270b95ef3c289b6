using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Prices;

/// <summary>One auction's price at each location for a term and a time of use, in dollars a MW for the whole term.</summary>
public sealed record ClearingPrices(
    string Market,
    Term Term,
    TimeOfUse Tou,
    IReadOnlyDictionary<string, decimal> Prices
)
{
    /// <summary>What a buyer pays: the source's price less the sink's. Null where either has none.</summary>
    public decimal? OfPath(string source, string sink) =>
        Prices.TryGetValue(source, out var from) && Prices.TryGetValue(sink, out var to) ? from - to : null;
}
