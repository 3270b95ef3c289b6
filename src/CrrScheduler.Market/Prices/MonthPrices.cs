using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using NodaTime;

namespace CrrScheduler.Market.Prices;

/// <summary>
/// One month's hourly day-ahead congestion prices by location, in whole millionths of a dollar a MWh, so that sums are exact.
/// Locations match in any case.
/// </summary>
public sealed class MonthPrices(MarketCalendar calendar, ProcessId month)
{
    /// <summary>Stands for an hour without a price, which must never count as 0.</summary>
    public const long Missing = long.MinValue;

    public const long PerDollar = 1_000_000;

    private readonly Dictionary<string, long[]> byLocation = new(StringComparer.OrdinalIgnoreCase);

    public ProcessId Month => month;

    public IReadOnlyList<MarketHour> Hours { get; } = [.. calendar.HoursOf(month.Term)];

    public IReadOnlyCollection<string> Locations => byLocation.Keys;

    public static ProcessId MonthOf(LocalDate day) => ProcessId.Monthly(day.Year, day.Month);

    /// <summary>The months that a term touches, in order.</summary>
    public static IEnumerable<ProcessId> MonthsOf(Term term)
    {
        for (var month = MonthOf(term.Start); month.Term.Start <= term.End; month = month.Next)
            yield return month;
    }

    /// <summary>Where an hour stands in <see cref="Hours"/>.</summary>
    public int IndexOf(Instant hourStart) => (int)(hourStart - Hours[0].Start).TotalHours;

    /// <summary>A price for each of <see cref="Hours"/>, or null where the location has none in this month.</summary>
    public long[]? Find(string location) => byLocation.GetValueOrDefault(location);

    /// <summary>The location's prices to fill in. They begin as <see cref="Missing"/>.</summary>
    public long[] Open(string location)
    {
        if (!byLocation.TryGetValue(location, out var prices))
            Array.Fill(byLocation[location] = prices = new long[Hours.Count], Missing);
        return prices;
    }

    /// <summary>An hour as OASIS numbers it, where 25 is the one that a long day repeats: "2019-11-03, hour 25".</summary>
    public string NameOf(int hour) => $"{Hours[hour].Date:uuuu-MM-dd}, hour {NumberOf(hour)}";

    public int NumberOf(int hour) =>
        hour > 0 && Hours[hour - 1].HourEnding == Hours[hour].HourEnding ? 25 : Hours[hour].HourEnding;

    public static decimal InDollars(long price) => (decimal)price / PerDollar;
}
