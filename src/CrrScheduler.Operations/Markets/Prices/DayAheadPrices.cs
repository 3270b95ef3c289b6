using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Prices;
using CrrScheduler.Market;
using CrrScheduler.Market.Prices;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Prices;

/// <summary>What one upload did to a month, counted in hourly prices.</summary>
internal sealed record PricesAdded(ProcessId Month, int Locations, int Added, int Corrected);

/// <param name="Complete">The locations that have every hour of the month.</param>
internal sealed record PriceCoverage(ProcessId Month, int Locations, int Complete);

/// <summary>The hourly day-ahead congestion prices on which CRRs settle and credit margins rest.</summary>
internal sealed class DayAheadPrices(CrrDb db, MarketInputs inputs, StaleStatements stale, AuditLog audit)
{
    /// <summary>Adds OASIS files, all or none. A price that differs from the stored one is refused.</summary>
    /// <param name="correction">Why such prices are to be replaced instead. Statements stay until they are restated.</param>
    public async Task<IReadOnlyList<PricesAdded>> AddAsync(
        IEnumerable<InputFile> files,
        string actor,
        string? correction = null
    )
    {
        var months = DayAheadFile.Read(files, await inputs.CalendarAsync()).Select(month => month.Prices).ToList();
        await PricedNodes.RemarkOnUnknownAsync(inputs, months.SelectMany(month => month.Locations));
        return await AddAsync(months, actor, string.IsNullOrWhiteSpace(correction) ? null : correction);
    }

    /// <summary>The same for prices that have been read already.</summary>
    public async Task<IReadOnlyList<PricesAdded>> AddAsync(
        IEnumerable<MonthPrices> months,
        string actor,
        string? correction = null
    )
    {
        var calendar = await inputs.CalendarAsync();

        return await db.WithMarketLockAsync(async () =>
        {
            var changes = new List<PricesAdded>();
            var conflicts = new List<Fault>();
            foreach (var given in months.Where(month => month.Locations.Count > 0))
            {
                var stored = await StoredAsync(calendar, given.Month, given.Locations);
                var change = Merge(given, stored, correction is null ? conflicts : []);
                changes.Add(change);
                var detail = $"{change.Added} added, {change.Corrected} corrected. {correction}".Trim();
                if (change.Added + change.Corrected > 0)
                    audit.Record(actor, "add-prices", $"{given.Month}", detail);
            }

            BadInputException.ThrowIfAny(conflicts);
            // A price that was missing was not needed, or the month could not have been settled.
            foreach (var change in changes.Where(change => change.Corrected > 0))
                await stale.MarkAsync(change.Month, "Its day-ahead prices were corrected");
            return changes;
        });
    }

    /// <summary>For each month of a term, those of the locations that have no price at all in it.</summary>
    public async Task<ILookup<ProcessId, string>> UnpricedAsync(Term term, IReadOnlyList<string> locations)
    {
        var months = MonthPrices.MonthsOf(term).ToList();
        var priced = (
            await db.Set<StoredPrices>()
                .Where(row => months.Contains(row.Month))
                .Select(row => new { row.Month, row.Location })
                .ToListAsync()
        ).ToLookup(row => row.Month, row => row.Location);
        return months
            .SelectMany(
                month => locations.ExceptBy(priced[month], StoredPrices.KeyOf),
                (month, location) => (month, location)
            )
            .ToLookup(each => each.month, each => each.location);
    }

    public async Task<MonthPrices> MonthAsync(ProcessId month, IEnumerable<string> locations) =>
        await StoredAsync(await inputs.CalendarAsync(), month, locations.Distinct());

    /// <summary>Holds one month of hourly prices in memory at a time.</summary>
    public async Task<DailyPrices> DailyAsync(Term term, IEnumerable<string> locations)
    {
        var calendar = await inputs.CalendarAsync();
        var wanted = locations.Distinct().ToList();
        var daily = new DailyPrices(calendar, term);

        var stored = await db.Set<StoredPrices>().Select(row => row.Month).Distinct().ToListAsync();
        foreach (var month in MonthPrices.MonthsOf(term).Intersect(stored))
            daily.Add(await StoredAsync(calendar, month, wanted));
        return daily;
    }

    /// <summary>What is stored, latest month first.</summary>
    public async Task<IReadOnlyList<PriceCoverage>> CoverageAsync()
    {
        var calendar = await inputs.CalendarAsync();
        var counts = await db.Set<StoredPrices>()
            .GroupBy(row => new { row.Month, row.Hours })
            .Select(same => new
            {
                same.Key.Month,
                same.Key.Hours,
                Locations = same.Count(),
            })
            .ToListAsync();
        return
        [
            .. from month in counts.GroupBy(count => count.Month)
            let all = calendar.HoursOf(month.Key.Term).Count()
            orderby month.Key.Term.Start descending
            select new PriceCoverage(
                month.Key,
                month.Sum(count => count.Locations),
                month.Sum(count => count.Hours == all ? count.Locations : 0)
            ),
        ];
    }

    private async Task<MonthPrices> StoredAsync(MarketCalendar calendar, ProcessId month, IEnumerable<string> locations)
    {
        var prices = new MonthPrices(calendar, month);
        var names = locations.ToLookup(StoredPrices.KeyOf);
        var keys = names.Select(name => name.Key).ToList();
        var rows = db.Set<StoredPrices>()
            .AsNoTracking()
            .Where(row => row.Month == month && keys.Contains(row.Location));
        await foreach (var row in rows.AsAsyncEnumerable())
            row.UnpackInto(prices.Open(names[row.Location].First()));
        return prices;
    }

    private PricesAdded Merge(MonthPrices given, MonthPrices stored, List<Fault> conflicts)
    {
        var added = 0;
        var corrected = 0;
        foreach (var location in given.Locations)
        {
            var isNew = stored.Find(location) is null;
            var before = added + corrected;
            var fresh = given.Find(location)!;
            var kept = stored.Open(location);
            for (var hour = 0; hour < fresh.Length; hour++)
            {
                if (fresh[hour] == MonthPrices.Missing || fresh[hour] == kept[hour])
                    continue;
                if (kept[hour] == MonthPrices.Missing)
                    added++;
                else if (++corrected <= FileLimits.Faults)
                    conflicts.Add(Conflict($"{location}, {given.NameOf(hour)}", fresh[hour], kept[hour]));
                kept[hour] = fresh[hour];
            }

            if (added + corrected > before)
                db.Entry(StoredPrices.Pack(given.Month, location, kept)).State = isNew
                    ? EntityState.Added
                    : EntityState.Modified;
        }

        return new PricesAdded(given.Month, given.Locations.Count, added, corrected);
    }

    private static Fault Conflict(string place, long given, long stored) =>
        new(
            place,
            $"the file gives {MonthPrices.InDollars(given)}, but {MonthPrices.InDollars(stored)} is stored; "
                + "to replace it, add the file as a correction, with a reason"
        );
}
