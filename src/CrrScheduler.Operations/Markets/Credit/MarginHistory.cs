using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Prices;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Credit;

/// <summary>Whether the stored prices could give margins, judged from their counts alone: reading them takes too long.</summary>
internal sealed class MarginHistory(CrrDb db, MarketInputs inputs, IClock clock)
{
    public static readonly Cure AddPrices = new("Add prices", "/operator/prices");

    /// <returns>What is lacking, in a sentence, or null.</returns>
    public async Task<string?> ShortageAsync()
    {
        var calendar = await inputs.CalendarAsync();
        var rules = (await inputs.RulesAsync()).Credit;
        var thisMonth = calendar.DateOf(clock.GetCurrentInstant()).With(DateAdjusters.StartOfMonth);
        var months = MonthPrices
            .MonthsOf(new Term(thisMonth.PlusMonths(-rules.HistoryMonths), thisMonth.PlusDays(-1)))
            .ToList();
        var locations = await inputs.CurrentAsync(InputKind.NetworkModel) is null
            ? []
            : new LocationMap(await inputs.ModelAsync())
                .OfType([.. Enum.GetValues<LocationType>().Where(type => type != LocationType.Load)])
                .Select(StoredPrices.KeyOf)
                .ToList();
        var counts = await db.Set<StoredPrices>()
            .Where(row => months.Contains(row.Month) && locations.Contains(row.Location))
            .GroupBy(row => new { row.Month, row.Hours })
            .Select(same => new
            {
                same.Key.Month,
                same.Key.Hours,
                Locations = same.Count(),
            })
            .ToListAsync();
        // A margin is a difference, so a month counts for as many hours as its second fullest location has.
        var byTou =
            from month in counts.GroupBy(count => count.Month)
            let priced = month
                .SelectMany(count => Enumerable.Repeat(count.Hours, Math.Min(count.Locations, 2)))
                .OrderDescending()
                .ElementAtOrDefault(1)
            let hours = calendar.HoursOf(month.Key.Term).ToList()
            from tou in calendar.TimesOfUse.Hours
            let dates = hours.Where(hour => hour.IsIn(tou)).DistinctBy(hour => hour.Date).Count()
            group dates * priced / hours.Count by tou;
        var days = byTou.Select(tou => tou.Sum()).DefaultIfEmpty().Min();
        return days >= rules.FewestDays
            ? null
            : $"Margins need day-ahead prices at two or more of the model's locations for {rules.FewestDays} days of each time of use, "
                + $"from before this month; {days} are stored.";
    }
}
