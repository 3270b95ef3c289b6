using NodaTime;

namespace CrrScheduler.Calendar.Days;

internal static class Easter
{
    /// <summary>Western Easter Sunday, by the anonymous Gregorian algorithm.</summary>
    public static LocalDate In(int year)
    {
        var lunarYear = year % 19;
        var (century, inCentury) = Math.DivRem(year, 100);
        var moonCorrection = (century - ((century + 8) / 25) + 1) / 3;
        var toFullMoon = ((19 * lunarYear) + century - (century / 4) - moonCorrection + 15) % 30;
        var toSunday = (32 + (2 * (century % 4)) + (2 * (inCentury / 4)) - toFullMoon - (inCentury % 4)) % 7;
        var weeksBack = (lunarYear + (11 * toFullMoon) + (22 * toSunday)) / 451;
        return new LocalDate(year, 3, 22).PlusDays(toFullMoon + toSunday - (7 * weeksBack));
    }
}
