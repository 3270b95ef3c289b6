using System.Globalization;
using CrrScheduler.Calendar;
using NodaTime;

namespace CrrScheduler.Operations.Core.Time;

internal static class MarketTime
{
    /// <summary>A moment as people read it in notices and on pages: "Tue 9 Feb 2027, 17:00 PST".</summary>
    public static string Format(this MarketCalendar calendar, Instant moment) =>
        moment.InZone(calendar.Zone).ToString("ddd d MMM uuuu, HH:mm x", CultureInfo.InvariantCulture);

    /// <summary>For a receipt: "Tue 9 Feb 2027, 16:59:58.120 PST".</summary>
    public static string FormatExactly(this MarketCalendar calendar, Instant moment) =>
        moment.InZone(calendar.Zone).ToString("ddd d MMM uuuu, HH:mm:ss.fff x", CultureInfo.InvariantCulture);

    public static string Format(this TimeOfUse tou) => tou.InWords();

    /// <summary>A CRR's time of use: "on-peak", or "on-peak as in 2028" where it keeps the hours of an earlier definition.</summary>
    public static string Format(this MarketCalendar calendar, TouHours hours, LocalDate start) =>
        hours.Tou.InWords() + (calendar.TimesOfUse.YearKept(hours, start) is { } year ? $" as in {year}" : "");

    /// <summary><c>2027_M03-on</c>: the name of one clearing within its market.</summary>
    public static string Slot(MarketPeriod period, TimeOfUse tou) => $"{period}-{tou.Name()}";

    public static (MarketPeriod Period, TimeOfUse Tou)? ParseSlot(string slot) =>
        slot.Split('-') is [var name, var word]
        && TimeOfUseNames.Named(word) is { } tou
        && MarketPeriod.TryParse(name, out var period)
            ? (period, tou)
            : null;

    /// <summary>Each period and time of use that a process clears separately.</summary>
    public static IEnumerable<(MarketPeriod Period, TimeOfUse Tou)> SlotsOf(
        this MarketCalendar calendar,
        Calendar.Processes.ProcessId process
    ) =>
        from period in calendar.PeriodsOf(process)
        from tou in calendar.TimesOfUse.In(process.Year)
        select (period, tou);

    /// <summary>The hours that one clearing is for.</summary>
    public static TermHours HoursOf(this MarketCalendar calendar, MarketPeriod period, TimeOfUse tou) =>
        calendar.TimesOfUse.During(calendar.TermOf(period), tou);
}
