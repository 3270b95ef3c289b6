using NodaTime;

namespace CrrScheduler.Market.Load;

/// <summary>One series of hourly load, as runs of consecutive hours. Runs may leave gaps, and never overlap.</summary>
public sealed record HourlyLoad(string Series, IReadOnlyList<LoadRun> Runs)
{
    /// <summary>A series without gaps.</summary>
    public static HourlyLoad From(string series, Instant start, IReadOnlyList<decimal> mw) =>
        new(series, [new LoadRun(start, mw)]);

    /// <summary>Each hour's start and load.</summary>
    public IEnumerable<(Instant Start, decimal Mw)> Hours() =>
        Runs.SelectMany(run => run.Mw.Select((mw, hour) => (run.Start + Duration.FromHours(hour), mw)));
}

/// <param name="Start">When the first hour begins.</param>
/// <param name="Mw">As metered or forecast, to any number of decimals: only the metric is truncated.</param>
public sealed record LoadRun(Instant Start, IReadOnlyList<decimal> Mw);
