using CrrScheduler.Calendar;
using CrrScheduler.Market.Prices;

namespace CrrScheduler.Market.Credit;

/// <summary>
/// All that margins rest on, frozen when they are posted. Paths are too many to list, but any path's revenue on a past day is
/// its sink's sum of prices less its source's.
/// </summary>
/// <param name="Sums">By location, <see cref="Hours"/> and day, in thousandths of a dollar a MW: exact, and half a double's size.</param>
public sealed record MarginBasis(decimal Percentile, int FewestDays, IReadOnlyDictionary<string, int[][]> Sums)
{
    /// <summary>A day on which a location lacks a price for some hour.</summary>
    internal const int NoPrice = int.MinValue;

    /// <summary>The times of use that were summed, under each of the calendar's definitions.</summary>
    public IReadOnlyList<TouHours> Hours { get; init; } = [.. TimesOfUse.Usual.Select(tou => new TouHours(tou))];

    public static MarginBasis Of(DailyPrices prices, CreditRules rules) =>
        new(
            rules.Percentile,
            rules.FewestDays,
            prices.Locations.ToDictionary(
                location => location,
                location =>
                    prices.Hours.Select(hours => Array.ConvertAll(prices.Find(location, hours)!, Kept)).ToArray()
            )
        )
        {
            Hours = prices.Hours,
        };

    /// <param name="kind">A place in <see cref="Hours"/>.</param>
    internal int[] Find(string location, int kind) => Sums.TryGetValue(location, out var all) ? all[kind] : [];

    private static int Kept(double dollars) =>
        double.IsNaN(dollars) ? NoPrice : (int)Math.Clamp(Math.Round(dollars * 1000), -int.MaxValue, int.MaxValue);
}
