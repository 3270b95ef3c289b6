using System.Collections.Concurrent;
using CrrScheduler.Calendar;
using MathNet.Numerics.Statistics;

namespace CrrScheduler.Market.Credit;

/// <summary>What one MW on a path earned and risked in a day, in dollars.</summary>
/// <param name="Samples">The days of history behind it; 0 where the path has too few and a stand-in serves.</param>
public readonly record struct PathRisk(decimal DailyMean, decimal DailyMargin, int Samples)
{
    /// <summary>Dollars a MW for a term with so many days of the time of use, up to the cent.</summary>
    public decimal MarginFor(int days) => Dollars.RoundUp(DailyMargin * (decimal)Math.Sqrt(days));

    public decimal MeanFor(int days) => DailyMean * days;
}

/// <summary>Any path's margin and historical mean, worked out when first asked for. Threads may share it.</summary>
public sealed class PathMargins
{
    private readonly MarginBasis history;
    private readonly PathRisk[] standIns;
    private readonly ConcurrentDictionary<(string Source, string Sink, int Kind), PathRisk> known = new();
    private readonly List<TouHours> kinds;

    /// <exception cref="BadInputException">The history is too short to give any path a margin.</exception>
    public PathMargins(MarginBasis history)
    {
        this.history = history;
        kinds = [.. history.Hours];
        standIns = [.. Enumerable.Range(0, kinds.Count).Select(StandIn)];
    }

    /// <summary>Under the calendar's first definition.</summary>
    public PathRisk Of(string source, string sink, TimeOfUse tou) => Of(source, sink, new TouHours(tou));

    /// <summary>
    /// Hours that the calendar has gained since the margins were posted have no history. They carry a whole day's margin
    /// and expected losses, and are expected to earn nothing.
    /// </summary>
    public PathRisk Of(string source, string sink, TouHours hours)
    {
        if (kinds.IndexOf(hours) is >= 0 and var kind)
            return known.GetOrAdd(
                (source, sink, kind),
                static (path, self) => self.Measure(path.Source, path.Sink, path.Kind),
                this
            );

        var day = kinds.Where(each => each.From == kinds[^1].From).Select(each => Of(source, sink, each)).ToList();
        return new PathRisk(
            day.Sum(part => Math.Min(part.DailyMean, 0)),
            day.Sum(part => part.DailyMargin),
            Samples: 0
        );
    }

    /// <summary>Whether paths at the location can have margins of their own.</summary>
    public bool HasHistory(string location) =>
        Enumerable
            .Range(0, kinds.Count)
            .All(kind => history.Find(location, kind).Count(sum => sum != MarginBasis.NoPrice) >= history.FewestDays);

    private PathRisk Measure(string source, string sink, int kind)
    {
        var from = history.Find(source, kind);
        var to = history.Find(sink, kind);
        var revenues = new double[Math.Min(from.Length, to.Length)];
        var count = 0;
        for (var day = 0; day < revenues.Length; day++)
        {
            if (from[day] != MarginBasis.NoPrice && to[day] != MarginBasis.NoPrice)
                revenues[count++] = (double)to[day] - from[day];
        }

        if (count < history.FewestDays)
            return standIns[kind];
        var (mean, low) = MeanAndLow(revenues[..count]);
        // A few very bad days can pull the mean below the percentile. That earns no credit.
        return new PathRisk(mean, Math.Max(mean - low, 0), count);
    }

    /// <summary>
    /// No path gains or loses more in a day than that day's widest spread. So the mean of those spreads plus their high
    /// percentile is at least the margin of every path that has all the days.
    /// </summary>
    private PathRisk StandIn(int kind)
    {
        var locations = history.Sums.Values.Select(all => all[kind]).ToList();
        var days = locations.FirstOrDefault()?.Length ?? 0;
        var least = Enumerable.Repeat(int.MaxValue, days).ToArray();
        var most = Enumerable.Repeat(int.MinValue, days).ToArray();
        var priced = new int[days];
        foreach (var sums in locations)
        {
            for (var day = 0; day < days; day++)
            {
                if (sums[day] is not MarginBasis.NoPrice and var sum)
                {
                    least[day] = Math.Min(least[day], sum);
                    most[day] = Math.Max(most[day], sum);
                    priced[day] = priced[day] + 1;
                }
            }
        }

        double[] worst =
        [
            .. Enumerable.Range(0, days).Where(day => priced[day] > 1).Select(day => (double)least[day] - most[day]),
        ];
        var when = $"{kinds[kind].Tou.InWords()} congestion prices";
        if (worst.Length < history.FewestDays)
        {
            throw new BadInputException(
                when,
                $"margins need {history.FewestDays} whole days at two or more locations, and there "
                    + $"are {worst.Length}; add day-ahead prices first"
            );
        }

        var (mean, low) = MeanAndLow(worst);
        return mean < 0
            ? new PathRisk(DailyMean: 0, DailyMargin: -mean - low, Samples: 0)
            : throw new BadInputException(
                when,
                "all locations have the same price every day, which would make every margin 0"
            );
    }

    /// <summary>The percentile is the sample at index ⌊share × n⌋, counted upward from 0.</summary>
    private (decimal Mean, decimal Low) MeanAndLow(double[] thousandths) =>
        (
            (decimal)thousandths.Sum() / thousandths.Length / 1000,
            (decimal)
                ArrayStatistics.OrderStatisticInplace(thousandths, 1 + (int)(history.Percentile * thousandths.Length))
                / 1000
        );
}
