using CrrScheduler.Calendar;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Time;
using Microsoft.EntityFrameworkCore;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>A step's time as an operator types it and reads it.</summary>
internal static class TimeText
{
    private static readonly IPattern<OffsetDateTime>[] WithOffset =
    [
        OffsetDateTimePattern.ExtendedIso,
        OffsetDateTimePattern.CreateWithInvariantCulture("uuuu-MM-dd'T'HH:mmo<G>"),
    ];

    public static string Format(this MarketCalendar calendar, StepTime time) =>
        time.Closes is { } closes
            ? $"{calendar.Format(time.Start)} to {calendar.Format(closes)}"
            : calendar.Format(time.Start);

    /// <summary>
    /// Reads market time, or a time with its offset. A date alone keeps the time of day of <paramref name="present"/>.
    /// </summary>
    internal static Instant Read(this MarketCalendar calendar, string text, Instant present, string place)
    {
        var iso = string.Join(
            'T',
            text.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        );
        if (WithOffset.Select(pattern => pattern.Parse(iso)).FirstOrDefault(parsed => parsed.Success) is { } exact)
            return Instant.FromUnixTimeSeconds(exact.Value.ToInstant().ToUnixTimeSeconds());

        var local =
            LocalDatePattern.Iso.Parse(iso) is { Success: true } day
                ? day.Value.At(present.InZone(calendar.Zone).TimeOfDay)
            : LocalDateTimePattern.DateHourMinuteIso.Parse(iso) is { Success: true } minute ? minute.Value
            : LocalDateTimePattern.GeneralIso.Parse(iso) is { Success: true } second ? second.Value
            : throw new BadInputException(
                place,
                $"expected a date or a time such as 2027-02-11 or 2027-02-11 17:00, not '{text}'"
            );
        return calendar.Zone.MapLocal(local) switch
        {
            { Count: 1 } only => only.Single().ToInstant(),
            { Count: 0 } => throw new BadInputException(place, $"the clock skips {text} when it changes"),
            _ => throw new BadInputException(
                place,
                $"{text} comes twice when the clock changes; add its offset, as in -08:00"
            ),
        };
    }
}
