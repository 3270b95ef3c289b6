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

    public static string Format(this TimeOfUse tou) => tou == TimeOfUse.On ? "on-peak" : "off-peak";

    /// <summary><c>2027_M03-on</c>: the name of one clearing within its market.</summary>
    public static string Slot(MarketPeriod period, TimeOfUse tou) => $"{period}-{(tou == TimeOfUse.On ? "on" : "off")}";

    public static (MarketPeriod Period, TimeOfUse Tou)? ParseSlot(string slot) =>
        slot.Split('-') is [var name, var tou and ("on" or "off")] && MarketPeriod.TryParse(name, out var period)
            ? (period, tou == "on" ? TimeOfUse.On : TimeOfUse.Off)
            : null;

    /// <summary>Each period and time of use that a process clears separately.</summary>
    public static IEnumerable<(MarketPeriod Period, TimeOfUse Tou)> SlotsOf(
        this MarketCalendar calendar,
        Calendar.Processes.ProcessId process
    ) => from period in calendar.PeriodsOf(process) from tou in Enum.GetValues<TimeOfUse>() select (period, tou);
}
