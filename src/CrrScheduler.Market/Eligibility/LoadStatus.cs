using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Load;

namespace CrrScheduler.Market.Eligibility;

public enum LoadKind
{
    Ordinary,
    MeteredSubsystem,

    /// <summary>An LSE outside the ISO's balancing authority area (OBAALSE).</summary>
    OutsideArea,
}

/// <summary>Whether a metered subsystem's own generation is taken off its load.</summary>
public enum Metering
{
    Gross,
    Net,
}

/// <summary>Which series of load an LSE submits, and how they become its load metrics.</summary>
/// <param name="Interties">Where an LSE outside the area takes its exports.</param>
/// <param name="HydroDependent">It may submit a month's history in place of a forecast.</param>
public sealed record LoadStatus(string Participant, LoadKind Kind, string[] Interties, bool HydroDependent)
{
    private const string Metered = "metered";

    public static LoadStatus Ordinary(string participant) =>
        new(participant, LoadKind.Ordinary, [], HydroDependent: false);

    /// <summary>The columns that its load file has.</summary>
    public IReadOnlyList<string> Series(IReadOnlyList<string> laps) =>
        Kind switch
        {
            LoadKind.OutsideArea => [TierLimit.Exports, Metered],
            LoadKind.MeteredSubsystem => [.. laps, .. laps.Select(GenerationIn)],
            _ => laps,
        };

    /// <summary>A metric for each LAP that the load has all its series for.</summary>
    /// <param name="period">The period that they are for, which need not be the one that is measured.</param>
    public IEnumerable<TierLimit> Metrics(
        IReadOnlyList<HourlyLoad> load,
        IReadOnlyList<string> laps,
        Metering metering,
        MarketPeriod period,
        TimeOfUse tou,
        Func<HourlyLoad, Mw> metric
    )
    {
        var series = load.ToDictionary(each => each.Series);
        if (Kind == LoadKind.OutsideArea)
        {
            return
                series.TryGetValue(TierLimit.Exports, out var exports) && series.TryGetValue(Metered, out var metered)
                ? [Lesser(Start(TierLimit.Exports, exports, "Load metric of exports"), metric(metered))]
                : [];
        }

        return Kind == LoadKind.MeteredSubsystem && metering == Metering.Net
            ? laps.Where(lap => series.ContainsKey(lap) && series.ContainsKey(GenerationIn(lap)))
                .Select(lap =>
                    Start(lap, Net(series[lap], series[GenerationIn(lap)]), "Load metric, net of own generation")
                )
            : laps.Where(series.ContainsKey).Select(lap => Start(lap, series[lap], "Load metric"));

        TierLimit Start(string lap, HourlyLoad hours, string label) =>
            TierLimit.OfLoad(Participant, lap, period, tou, metric(hours), label);
    }

    private static string GenerationIn(string lap) => $"{lap} generation";

    /// <summary>Hour by hour: the two series need not peak together.</summary>
    private static HourlyLoad Net(HourlyLoad load, HourlyLoad generation)
    {
        var own = generation.Hours().ToDictionary(hour => hour.Start, hour => hour.Mw);
        return load with
        {
            Runs =
            [
                .. load.Hours()
                    .Select(hour => new LoadRun(
                        hour.Start,
                        [Math.Max(hour.Mw - own.GetValueOrDefault(hour.Start), 0)]
                    )),
            ],
        };
    }

    private TierLimit Lesser(TierLimit exports, Mw metered)
    {
        var lesser = exports.AtMost($"Above the metric of metered load, which is {metered}", metered);
        return lesser with { LoadMetric = lesser.Mw, Interties = Interties };
    }
}
