using CrrScheduler.Calendar;
using NodaTime;

namespace CrrScheduler.Market.Prices;

/// <summary>
/// Each location's congestion prices summed by day and time of use, in dollars a MW. A path's revenue on a day is its sink's
/// sum less its source's.
/// </summary>
public sealed class DailyPrices
{
    private readonly Dictionary<string, double[][]> byLocation = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<TouHours> kinds;
    private readonly List<LocalDate>[] days;

    public DailyPrices(MarketCalendar calendar, Term term)
    {
        Term = term;
        kinds = [.. calendar.TimesOfUse.Hours];
        var hours = calendar.HoursOf(term).ToList();
        days =
        [
            .. kinds.Select(kind => hours.Where(hour => hour.IsIn(kind)).Select(hour => hour.Date).Distinct().ToList()),
        ];
    }

    public Term Term { get; }

    /// <summary>What is summed. Each of the calendar's definitions is laid over all the days, so a new one has a history at once.</summary>
    public IReadOnlyList<TouHours> Hours => kinds;

    /// <summary>Those with a price on any day.</summary>
    public IReadOnlyCollection<string> Locations => byLocation.Keys;

    /// <summary>The days of the term that have any of the hours: Sundays and holidays have no on-peak sum.</summary>
    public IReadOnlyList<LocalDate> Days(TouHours hours) => kinds.IndexOf(hours) is >= 0 and var at ? days[at] : [];

    /// <summary>A sum for each of its days, NaN where the day lacks an hour. Null for a location without prices.</summary>
    public double[]? Find(string location, TouHours hours) =>
        byLocation.GetValueOrDefault(location) is { } sums ? sums.ElementAtOrDefault(kinds.IndexOf(hours)) ?? [] : null;

    /// <summary>The location's sums to fill in. They begin as NaN. Those for hours that the calendar lacks are not kept.</summary>
    public double[] Open(string location, TouHours hours) =>
        Open(location).ElementAtOrDefault(kinds.IndexOf(hours)) ?? new double[Term.Days];

    /// <summary>Under the calendar's first definition.</summary>
    public IReadOnlyList<LocalDate> Days(TimeOfUse tou) => Days(new TouHours(tou));

    /// <inheritdoc cref="Days(TimeOfUse)"/>
    public double[]? Find(string location, TimeOfUse tou) => Find(location, new TouHours(tou));

    /// <inheritdoc cref="Days(TimeOfUse)"/>
    public double[] Open(string location, TimeOfUse tou) => Open(location, new TouHours(tou));

    /// <summary>Replaces the sums of the month's locations on its days.</summary>
    public void Add(MonthPrices month)
    {
        var parts = (
            from kind in kinds.Index()
            from day in month
                .Hours.Index()
                .Where(hour => Term.Contains(hour.Item.Date) && hour.Item.IsIn(kind.Item))
                .GroupBy(hour => hour.Item.Date, hour => hour.Index)
            select (Kind: kind.Index, Position: days[kind.Index].BinarySearch(day.Key), Hours: day.ToArray())
        ).ToList();
        foreach (var location in month.Locations)
        {
            var prices = month.Find(location)!;
            var sums = Open(location);
            foreach (var (kind, position, hours) in parts)
                sums[kind][position] = Sum(prices, hours);
        }
    }

    private double[][] Open(string location)
    {
        if (!byLocation.TryGetValue(location, out var sums))
            byLocation[location] = sums = [.. days.Select(each => Enumerable.Repeat(double.NaN, each.Count).ToArray())];
        return sums;
    }

    private static double Sum(long[] prices, int[] hours)
    {
        long sum = 0;
        foreach (var hour in hours)
        {
            if (prices[hour] == MonthPrices.Missing)
                return double.NaN;
            sum += prices[hour];
        }

        return (double)sum / MonthPrices.PerDollar;
    }
}
