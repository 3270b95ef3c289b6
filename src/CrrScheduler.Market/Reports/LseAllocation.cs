using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Reports;

/// <summary>What an LSE's generation at one source could and did give towards its load in a LAP.</summary>
/// <param name="Hour">Its place among the month's hours, from 0.</param>
public sealed record Generation(string Lse, string Lap, string Source, int Hour, decimal Output, decimal Capacity);

/// <summary>One LSE's month in one LAP.</summary>
/// <param name="Nominated">Its nominations in the tiers that were for this month.</param>
/// <param name="Awarded">What those tiers gave it.</param>
/// <param name="Held">All its allocated CRRs, long-term ones too, net of load migration.</param>
/// <param name="Load">For each of the month's hours, or null where it filed none.</param>
public sealed record LseAllocation(
    string Lse,
    string Lap,
    IReadOnlyList<Position> Nominated,
    IReadOnlyList<Position> Awarded,
    IReadOnlyList<Position> Held,
    IReadOnlyList<decimal>? Load,
    IReadOnlyList<Generation> Generation
)
{
    /// <summary>Values everything at the month's prices.</summary>
    /// <exception cref="BadInputException">A price that is needed is missing.</exception>
    public AllocationMetrics Judge(MonthPrices prices)
    {
        var payments = new Payments(prices);
        var nominated = Value(Nominated);
        var awarded = Value(Awarded);
        var paid = Value(Held);
        var generation = Generation.ToLookup(each => each.Hour);
        var hours = Load?.Select((mw, hour) => (Load: mw, Sources: Sources(prices, hour, generation[hour]))).ToList();
        return new AllocationMetrics(Lse, Lap, nominated, awarded, paid, Load?.Max())
        {
            CrrBasedCharges = Charges(CongestionCharges.CrrBased),
            CrrAndResourceBasedCharges = Generation.Count > 0 ? Charges(CongestionCharges.CrrAndResourceBased) : null,
            ResourceBasedCharges = Generation.Count > 0 ? Charges(CongestionCharges.ResourceBased) : null,
        };

        decimal Value(IReadOnlyList<Position> positions) =>
            Cents.Round(payments.Of(positions).Sum(payment => payment.Amount));

        decimal? Charges(Func<decimal, IEnumerable<Supply>, decimal> method) =>
            hours is null ? null : Cents.Round(hours.Sum(hour => method(hour.Load, hour.Sources)));
    }

    private List<Supply> Sources(MonthPrices prices, int hour, IEnumerable<Generation> generation)
    {
        // A hub's counterflow CRR runs from the load, and supplies nothing.
        var crrs = Held.Where(each => each.Source != Lap && each.Covers(prices.Hours[hour]))
            .Select(each => (each.Source, Supply: new Supply(0, each.Mw.Value)));
        return
        [
            .. crrs.Concat(
                    generation.Select(each => (each.Source, Supply: new Supply(0, 0, each.Output, each.Capacity)))
                )
                .GroupBy(each => each.Source, each => each.Supply)
                .Select(at => new Supply(
                    Price(Lap) - Price(at.Key),
                    at.Sum(each => each.Crrs),
                    at.Sum(each => each.Output),
                    at.Sum(each => each.Capacity)
                )),
        ];

        decimal Price(string location) =>
            prices.Find(location)?[hour] is { } price and not MonthPrices.Missing
                ? MonthPrices.InDollars(price)
                : throw new BadInputException(location, $"no congestion price for {prices.NameOf(hour)}");
    }
}
