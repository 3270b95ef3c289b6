using CrrScheduler.Calendar.Processes;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using Ical.Net.Serialization;
using NodaTime;

namespace CrrScheduler.Files.Calendars;

/// <summary>A step as calendar programs see it.</summary>
/// <param name="Sequence">0 at first, and higher each time that the step moves, so that subscribers take the new time.</param>
/// <param name="Stamp">When the step's time was last set.</param>
public sealed record IcsEvent(PlannedStep Step, int Sequence, Instant Stamp);

/// <summary>Steps in iCalendar form (RFC 5545). Times are in UTC, which every program shows in its user's own zone.</summary>
public static class IcsFile
{
    /// <param name="publisher">What keeps two markets' events apart; the calendar's name unless given.</param>
    public static string Write(string calendarName, IEnumerable<IcsEvent> events, string? publisher = null)
    {
        var calendar = new Ical.Net.Calendar { ProductId = "-//CrrScheduler//Market calendar//EN" };
        calendar.AddProperty("X-WR-CALNAME", $"{calendarName} CRR markets");
        foreach (var (step, sequence, stamp) in events)
        {
            calendar.Events.Add(
                new CalendarEvent
                {
                    // No date is in it, so a step that moves stays one event.
                    Uid = $"{step.Process}.{step.Name}@{Uri.EscapeDataString(publisher ?? calendarName)}",
                    Sequence = sequence,
                    DtStamp = Utc(stamp),
                    Summary = $"{step.Process.Title}: {step.Title}",
                    DtStart = Utc(step.Start),

                    // The format forbids an end equal to the start: a moment has none.
                    DtEnd = step.IsWindow ? Utc(step.End) : null,
                    Transparency = "TRANSPARENT",
                }
            );
        }

        return new CalendarSerializer().SerializeToString(calendar)!;
    }

    private static CalDateTime Utc(Instant instant) => new(instant.ToDateTimeUtc(), CalDateTime.UtcTzId);
}
