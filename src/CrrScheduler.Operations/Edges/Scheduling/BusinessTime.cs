using CrrScheduler.Calendar;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Arithmetic on the market's clock that passes over weekends and holidays.</summary>
internal static class BusinessTime
{
    /// <summary>
    /// The first moment after <paramref name="after"/> that is on a business day, at the time of day of another.
    /// </summary>
    public static Instant NextLike(this MarketCalendar calendar, Instant like, Instant after)
    {
        var time = like.InZone(calendar.Zone).TimeOfDay;
        return calendar
            .BusinessDaysFrom(calendar.DateOf(after))
            .Select(day => calendar.At(day.At(time)))
            .First(at => at > after);
    }

    /// <summary>When a window must close to be as long as it was: a weekend in between counts for nothing.</summary>
    public static Instant CloseOfEqualLength(
        this MarketCalendar calendar,
        Instant opened,
        Instant closed,
        Instant opens
    )
    {
        var from = opened.InZone(calendar.Zone);
        var to = closed.InZone(calendar.Zone);
        if (!calendar.IsBusinessDay(from.Date) || !calendar.IsBusinessDay(to.Date))
            return opens + (closed - opened);

        var start = opens.InZone(calendar.Zone);
        var days = new DateInterval(from.Date, to.Date).Count(calendar.IsBusinessDay) - 1;
        var length = Duration.FromDays(days) + Duration.FromTicks(to.TimeOfDay.TickOfDay - from.TimeOfDay.TickOfDay);
        var end = Duration.FromTicks(start.TimeOfDay.TickOfDay) + length;
        var lastDay = calendar.BusinessDaysFrom(start.Date.PlusDays(1)).Prepend(start.Date).ElementAt(end.Days);
        return calendar.At(lastDay.At(LocalTime.FromNanosecondsSinceMidnight(end.NanosecondOfDay)));
    }

    private static Instant At(this MarketCalendar calendar, LocalDateTime time) =>
        time.InZoneLeniently(calendar.Zone).ToInstant();

    private static IEnumerable<LocalDate> BusinessDaysFrom(this MarketCalendar calendar, LocalDate first) =>
        Enumerable.InfiniteSequence(0, 1).Select(first.PlusDays).Where(calendar.IsBusinessDay);
}
