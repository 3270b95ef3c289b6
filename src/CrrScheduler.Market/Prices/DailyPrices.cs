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
    private readonly List<LocalDate>[] days =
    [
        [],
        [],
    ];
    private readonly Dictionary<(LocalDate, TimeOfUse), int> positions = [];

    public DailyPrices(MarketCalendar calendar, Term term)
    {
        Term = term;
        foreach (var hour in calendar.HoursOf(term))
        {
            if (positions.TryAdd((hour.Date, hour.Tou), days[(int)hour.Tou].Count))
                days[(int)hour.Tou].Add(hour.Date);
        }
    }

    public Term Term { get; }

    /// <summary>Those with a price on any day.</summary>
    public IReadOnlyCollection<string> Locations => byLocation.Keys;

    /// <summary>The days of the term that have hours of this time of use: Sundays and holidays have no on-peak sum.</summary>
    public IReadOnlyList<LocalDate> Days(TimeOfUse tou) => days[(int)tou];

    /// <summary>
    /// A sum for each of <see cref="Days"/>, NaN where the day lacks an hour. Null for a location without prices.
    /// </summary>
    public double[]? Find(string location, TimeOfUse tou) => byLocation.GetValueOrDefault(location)?[(int)tou];

    /// <summary>The location's sums to fill in. They begin as NaN.</summary>
    public double[] Open(string location, TimeOfUse tou)
    {
        if (!byLocation.TryGetValue(location, out var sums))
            byLocation[location] = sums = [.. days.Select(each => Enumerable.Repeat(double.NaN, each.Count).ToArray())];
        return sums[(int)tou];
    }

    /// <summary>Replaces the sums of the month's locations on its days.</summary>
    public void Add(MonthPrices month)
    {
        var parts = month
            .Hours.Index()
            .Where(hour => Term.Contains(hour.Item.Date))
            .GroupBy(hour => (hour.Item.Date, hour.Item.Tou), hour => hour.Index)
            .Select(part => (part.Key.Tou, Position: positions[part.Key], Hours: part.ToArray()))
            .ToList();
        foreach (var location in month.Locations)
        {
            var prices = month.Find(location)!;
            var on = Open(location, TimeOfUse.On);
            var off = Open(location, TimeOfUse.Off);
            foreach (var (tou, position, hours) in parts)
                (tou == TimeOfUse.On ? on : off)[position] = Sum(prices, hours);
        }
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
