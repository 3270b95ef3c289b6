using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Load;

/// <summary>What an LSE's hourly forecast or history must hold before a limit may rest on it.</summary>
public static class Forecast
{
    /// <summary>
    /// It has each hour of the term once, at a load that could be nominated. Hours outside the term are ignored.
    /// </summary>
    public static IEnumerable<string> Faults(HourlyLoad load, MarketCalendar calendar, Term term, MarketRules rules)
    {
        var given = load.Hours().ToLookup(hour => hour.Start, hour => hour.Mw);
        var hours = calendar.HoursOf(term).ToList();
        return
        [
            .. Where(mw => !mw.Any(), "no load"),
            .. Where(mw => mw.Count() > 1, "more than one load"),
            .. Where(mw => mw.Any(value => value < 0), "a load below 0 MW"),
            .. Where(mw => mw.Any(value => value > rules.LargestMw), $"a load above {rules.LargestMw} MW"),
        ];

        IEnumerable<string> Where(Func<IEnumerable<decimal>, bool> isWrong, string what) =>
            hours.FindAll(hour => isWrong(given[hour.Start])) is [var first, ..] wrong
                ?
                [
                    $"the series has {what} for {wrong.Count} of the {hours.Count} hours from {term}, "
                        + $"first on {first.Date:uuuu-MM-dd} at hour ending {first.HourEnding}",
                ]
                : [];
    }
}
