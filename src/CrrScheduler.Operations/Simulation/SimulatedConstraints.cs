using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Releases;

namespace CrrScheduler.Operations.Simulation;

/// <summary>
/// A simulated day-ahead market, in which the dearest limits of the month's auction bind. Together they owe what the CRRs are
/// paid, and each carries a little more or less than the CRRs put on it. No dispatch lies behind them.
/// </summary>
internal sealed class SimulatedConstraints(SimulatedWorld world, ClearedMarkets cleared, ReleasedModels released)
{
    private const int Limits = 5;

    /// <returns>Null where nothing bound, or the CRRs were paid nothing.</returns>
    public async Task<Shortfalls?> ShortfallsAsync(IReadOnlyList<Position> positions, MonthPrices prices, decimal paid)
    {
        if (paid <= 0 || await cleared.PublishedAsync(new MarketName(prices.Month, Stage.Auction)) is not [var run, ..])
            return null;
        var limits = (await cleared.ResultAsync(run))
            .Binding.OrderByDescending(limit => limit.ShadowPrice)
            .Take(Limits)
            .ToList();
        var flows = new ConstraintFlows(await released.ForAsync(prices.Month), limits, positions, prices);
        var random = StableSeed.For((await world.RecordAsync()).Seed, "constraints", prices.Month);
        var loaded = limits
            .Select(
                (_, at) =>
                    flows
                        .On(at, Enumerable.Range(0, prices.Hours.Count))
                        .Index()
                        .Select(hour => (hour.Index, Mw: (decimal)hour.Item.Net))
                        .Where(hour => hour.Mw >= 1)
                        .ToList()
            )
            .ToList();
        if (loaded.Sum(hours => hours.Sum(hour => hour.Mw)) is not (> 0 and var mwHours))
            return null;

        var shadowPrice = decimal.Round(paid / mwHours, 5);
        return Shortfalls.Of(
            [
                .. limits.Zip(loaded, (limit, hours) =>
                    new DayAheadConstraint(
                        limit.Constraint,
                        limit.Contingency,
                        limit.Direction,
                        hours.ConvertAll(hour => new BindingHour(
                            hour.Index,
                            shadowPrice,
                            decimal.Round(hour.Mw * (decimal)random.Between(0.85, 1.3), 3)
                        ))
                    )
                ),
            ],
            flows
        );
    }
}
