using System.Collections.Concurrent;
using NodaTime;

namespace CrrScheduler.Calendar.Days;

/// <summary>Some days of the week, less holidays. On-peak days are one such set and business days another.</summary>
/// <param name="observed">How many days a yearly holiday moves when it falls on a given day of the week.</param>
internal sealed class WorkingDays(
    IReadOnlySet<IsoDayOfWeek> week,
    IReadOnlyList<Holiday> holidays,
    IReadOnlyDictionary<IsoDayOfWeek, int> observed
)
{
    private readonly ConcurrentDictionary<int, ILookup<LocalDate, string>> holidaysByYear = new();
    private readonly ConcurrentDictionary<YearMonth, LocalDate[]> daysByMonth = new();

    public IReadOnlyList<Holiday> Holidays => holidays;

    public bool Includes(LocalDate day) => week.Contains(day.DayOfWeek) && !HolidaysOf(day.Year).Contains(day);

    public IReadOnlyList<string> HolidaysOn(LocalDate day) => [.. HolidaysOf(day.Year)[day]];

    public IReadOnlyList<LocalDate> In(YearMonth month) =>
        daysByMonth.GetOrAdd(month, static (month, days) => [.. month.ToDateInterval().Where(days.Includes)], this);

    /// <summary>The day itself if it is included, or else the first that is, later (1) or earlier (-1), within a month.</summary>
    public LocalDate? Nearest(LocalDate day, int direction)
    {
        for (var last = day.PlusMonths(direction); !Includes(day); day = day.PlusDays(direction))
        {
            if (day == last)
                return null;
        }

        return day;
    }

    /// <summary>The day itself, unless it is a holiday: then the next that is included.</summary>
    public LocalDate? PastHoliday(LocalDate day) => HolidaysOf(day.Year).Contains(day) ? Nearest(day, 1) : day;

    private ILookup<LocalDate, string> HolidaysOf(int year) =>
        holidaysByYear.GetOrAdd(year, static (year, days) => days.HolidaysAround(year), this);

    // The years on each side count too: New Year's Day can be observed on 31 December.
    private ILookup<LocalDate, string> HolidaysAround(int year)
    {
        var yearly =
            from holiday in holidays.OfType<YearlyHoliday>()
            from near in Enumerable.Range(year - 1, 3)
            where near <= CalendarSystem.Iso.MaxYear && holiday.IsKeptIn(near)
            let date = holiday.DateIn(near)
            select new OneOffHoliday(holiday.Name, date.PlusDays(observed.GetValueOrDefault(date.DayOfWeek)));
        return yearly
            .Concat(holidays.OfType<OneOffHoliday>())
            .ToLookup(holiday => holiday.Date, holiday => holiday.Name);
    }
}
