using CrrScheduler.Calendar;
using CrrScheduler.Market.Prices;
using CrrScheduler.Operations.Inputs;
using Microsoft.Extensions.Caching.Memory;

namespace CrrScheduler.Operations.Simulation;

/// <summary>
/// Simulated day-ahead congestion prices, made on demand. Each pocket of <see cref="SimulatedCongestion"/> swells and fades by
/// the day and the hour, so prices average what simulated bidders expect, and a day's sum costs no more than an hour's price.
/// </summary>
internal sealed class SimulatedPrices(SimulatedWorld world, MarketInputs inputs, IMemoryCache cache)
{
    private const double OffPeakShare = 0.5;

    /// <summary>A pocket's price and its strength are both whole thousandths, so their product is an exact price.</summary>
    private const double Thousandths = 1000;

    public async Task FillAsync(MonthPrices month, IEnumerable<string> locations)
    {
        var (seed, congestion) = await CongestionAsync();
        long[][] strengths = [.. Strengths(seed, congestion, month.Hours)];
        foreach (var location in locations)
        {
            var pockets = PocketsAt(congestion, location);
            var prices = month.Open(location);
            for (var hour = 0; hour < prices.Length; hour++)
                prices[hour] = Price(pockets, strengths[hour]);
        }
    }

    public async Task FillAsync(DailyPrices daily, IReadOnlyList<string> locations)
    {
        var (seed, congestion) = await CongestionAsync();
        var hours = (await inputs.CalendarAsync()).HoursOf(daily.Term).ToList();
        foreach (var tou in hours.Zip(Strengths(seed, congestion, hours)).GroupBy(hour => hour.First.Tou))
        {
            long[][] days =
            [
                .. tou.GroupBy(hour => hour.First.Date, hour => hour.Second)
                    .Select(day =>
                        Enumerable.Range(0, congestion.Pockets).Select(at => day.Sum(hour => hour[at])).ToArray()
                    ),
            ];
            foreach (var location in locations)
            {
                var pockets = PocketsAt(congestion, location);
                var sums = daily.Open(location, tou.Key);
                for (var day = 0; day < sums.Length; day++)
                    sums[day] = (double)Price(pockets, days[day]) / MonthPrices.PerDollar;
            }
        }
    }

    /// <summary>For each hour of whole days, each pocket's strength: about 1 on-peak.</summary>
    private static IEnumerable<long[]> Strengths(
        int seed,
        SimulatedCongestion congestion,
        IEnumerable<MarketHour> hours
    )
    {
        foreach (var day in hours.GroupBy(hour => hour.Date))
        {
            var random = StableSeed.For(seed, "prices", $"{day.Key:uuuu-MM-dd}");
            double[] swell =
            [
                .. Enumerable.Range(0, congestion.Pockets).Select(_ => -Math.Log(1 - random.NextDouble())),
            ];
            foreach (var hour in day)
            {
                var share = hour.Tou == TimeOfUse.On ? 1 : OffPeakShare;
                yield return Array.ConvertAll(swell, each =>
                    (long)Math.Round(Thousandths * share * each * random.Between(0.5, 1.5))
                );
            }
        }
    }

    private static long[] PocketsAt(SimulatedCongestion congestion, string location) =>
        [.. congestion.PocketsAt(location).Select(price => (long)Math.Round(price * Thousandths))];

    private static long Price(long[] pockets, long[] strengths)
    {
        long price = 0;
        for (var at = 0; at < pockets.Length; at++)
            price += pockets[at] * strengths[at];
        return price;
    }

    private async Task<(int Seed, SimulatedCongestion Congestion)> CongestionAsync()
    {
        var cast = await world.CastAsync();
        return (
            cast.Seed,
            cache.GetOrCreate((cast, nameof(SimulatedPrices)), _ => new SimulatedCongestion(cast.Seed, cast.Grid))!
        );
    }
}
