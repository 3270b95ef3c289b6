using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Prices;

namespace CrrScheduler.Market.Settlement;

/// <param name="Amount">Exact, and negative where the holder pays.</param>
public readonly record struct Payment(int Hours, decimal Amount);

/// <summary>What CRRs pay in one month: in each hour, MW × (the congestion price at the sink − that at the source).</summary>
/// <param name="covered">Which of the month's hours to settle; null for all.</param>
public sealed class Payments(MonthPrices prices, bool[]? covered = null)
{
    private const int HoursNamed = 3;

    private readonly Dictionary<(TouHours, IReadOnlyList<TouHours>, Term), int[]> hours = [];

    /// <summary>One payment for each position.</summary>
    /// <exception cref="BadInputException">A price that is needed is missing.</exception>
    public IReadOnlyList<Payment> Of(IReadOnlyList<Position> positions)
    {
        BadInputException.ThrowIfAny(Gaps(positions));
        return [.. positions.Select(Of)];
    }

    /// <summary>A fault for each location that lacks a price in an hour in which one of the positions pays.</summary>
    public IEnumerable<Fault> Gaps(IEnumerable<Position> positions) =>
        from needs in positions
            .SelectMany(each => new[] { each.Source, each.Sink }, (each, at) => (at, Hours: HoursOf(each)))
            .Distinct()
            .GroupBy(need => need.at, need => need.Hours, StringComparer.OrdinalIgnoreCase)
            .OrderBy(needs => needs.Key, StringComparer.Ordinal)
        let known = prices.Find(needs.Key)
        let missing = needs
            .SelectMany(each => each)
            .Where(hour => (known?[hour] ?? MonthPrices.Missing) == MonthPrices.Missing)
            .Distinct()
            .Order()
            .ToList()
        where missing.Count > 0
        let more = missing.Count > HoursNamed ? $"; and {missing.Count - HoursNamed} more hours" : ""
        select new Fault(
            needs.Key,
            known is null
                ? $"this node has no congestion prices in {prices.Month}"
                : $"no congestion price for {string.Join("; ", missing.Take(HoursNamed).Select(prices.NameOf))}{more}"
        );

    private Payment Of(Position position)
    {
        var source = prices.Find(position.Source);
        var sink = prices.Find(position.Sink);
        var paid = HoursOf(position);
        var sum = 0L;
        var floor = position.Hedge == Hedge.Option ? 0 : long.MinValue;
        foreach (var hour in paid)
            sum += Math.Max(sink![hour] - source![hour], floor);
        return new Payment(paid.Length, position.Mw.Value * MonthPrices.InDollars(sum));
    }

    private int[] HoursOf(Position position)
    {
        var key = position.When;
        if (hours.TryGetValue(key, out var known))
            return known;
        return hours[key] = [
            .. Enumerable
                .Range(0, prices.Hours.Count)
                .Where(at => covered?[at] != false && position.Covers(prices.Hours[at])),
        ];
    }
}
