using CrrScheduler.Calendar;
using CrrScheduler.Clearing;

namespace CrrScheduler.Market.Load;

/// <summary>The load that is exceeded in only a small share of hours: a peak that one freak hour cannot set.</summary>
public static class LoadMetric
{
    /// <summary>Over the hours of the term and time of use that the series has. With none, the metric is 0.</summary>
    public static (int Hours, Mw Metric) Of(
        HourlyLoad load,
        MarketCalendar calendar,
        Term term,
        TimeOfUse tou,
        MarketRules rules
    )
    {
        var wanted = calendar.HoursOf(term).Where(hour => hour.Tou == tou).Select(hour => hour.Start).ToHashSet();
        var downward = load.Hours()
            .Where(hour => wanted.Contains(hour.Start))
            .Select(hour => hour.Mw)
            .OrderDescending()
            .ToList();
        if (downward.Count == 0)
            return (0, Mw.Zero);
        var index = Math.Min((int)(rules.Load.ExceededShare * downward.Count), downward.Count - 1);
        return (downward.Count, Mw.Truncate(downward[index]));
    }
}
