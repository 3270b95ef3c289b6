using CrrScheduler.Calendar;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Prices;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Prices;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using NodaTime;

namespace CrrScheduler.Simulation;

/// <summary>
/// Adds simulated day-ahead congestion prices for each month that has ended, as an operator would. Each pocket of
/// <see cref="SimulatedCongestion"/> swells and fades by the day and the hour, so prices average what simulated bidders expect.
/// </summary>
internal sealed class SimulatedPrices(
    SimulationState world,
    MarketInputs inputs,
    DayAheadPrices store,
    CrrLedger ledger,
    IMemoryCache cache
) : ISimulatedInput, ISimulatedHistory
{
    private const double OffPeakShare = 0.5;

    /// <summary>A pocket's price and its strength are both whole thousandths, so their product is an exact price.</summary>
    private const double Thousandths = 1000;

    /// <summary>A large grid gets a shorter history: this many locations times months, but at least three months, and enough for margins.</summary>
    private const int HistoryBudget = 4000;

    public Task WriteAsync(Scenario scenario, SimulatedParticipants simulated) => SupplyAsync(scenario.Start);

    public async Task SupplyAsync(Instant until)
    {
        var calendar = await inputs.CalendarAsync();
        var firstOfMonth = calendar.DateOf(until).With(DateAdjusters.StartOfMonth);
        if (cache.TryGetValue((nameof(SimulatedPrices), firstOfMonth), out _))
            return;

        var model = new LocationMap(await inputs.ModelAsync());
        var rules = (await inputs.RulesAsync()).Credit;
        var history = Math.Clamp(
            HistoryBudget / Math.Max(model.Sources.Union(model.Sinks).Count(), 1),
            3,
            Math.Max(rules.HistoryMonths, 3)
        );
        while (history < rules.HistoryMonths && FewestDays(calendar, firstOfMonth, history) < rules.FewestDays)
            history++;
        var past = new Term(firstOfMonth.PlusMonths(-history), firstOfMonth.PlusDays(-1));
        // A CRR may be at a load node, or at one that has retired since.
        var held = await ledger
            .NotEndedBefore(past.Start)
            .Select(entry => new { entry.Source, entry.Sink })
            .Distinct()
            .ToListAsync();
        var locations = model
            .Sources.Union(model.Sinks)
            .Union(held.SelectMany(path => new[] { path.Source, path.Sink }))
            .ToList();
        foreach (var unpriced in await store.UnpricedAsync(past, locations))
            await store.AddAsync(
                [await PricesAsync(new MonthPrices(calendar, unpriced.Key), unpriced)],
                SimulationState.Actor
            );

        cache.Set((nameof(SimulatedPrices), firstOfMonth), true);
    }

    /// <summary>The days that some months before a date have of their rarest time of use.</summary>
    private static int FewestDays(MarketCalendar calendar, LocalDate until, int months)
    {
        var days = new DailyPrices(calendar, new Term(until.PlusMonths(-months), until.PlusDays(-1)));
        return days.Hours.Min(hours => days.Days(hours).Count);
    }

    private async Task<MonthPrices> PricesAsync(MonthPrices month, IEnumerable<string> locations)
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

        return month;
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
                var share = hour.Tou.IsPeak() ? 1 : OffPeakShare;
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
        var simulated = await world.ParticipantsAsync();
        return (
            simulated.Seed,
            cache.GetOrCreate((simulated, nameof(SimulatedPrices)), _ => new SimulatedCongestion(
                simulated.Seed,
                simulated.Grid
            ))!
        );
    }
}
