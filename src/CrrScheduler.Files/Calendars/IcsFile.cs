using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using Ical.Net;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using Ical.Net.Serialization;
using NodaTime;

namespace CrrScheduler.Files.Calendars;

/// <summary>A step as calendar programs see it.</summary>
/// <param name="Sequence">0 at first, and higher each time that the step moves, so that subscribers take the new time.</param>
/// <param name="Stamp">When the step's time was last set.</param>
public sealed record IcsEvent(PlannedStep Step, int Sequence, Instant Stamp)
{
    /// <summary>Plain text.</summary>
    public string? Description { get; init; }

    public Uri? Link { get; init; }
}

/// <summary>Steps in iCalendar form (RFC 5545). Times are in UTC, which every program shows in its user's own zone.</summary>
public static class IcsFile
{
    private static readonly Instant SequenceStart = Instant.FromUtc(2025, 1, 1, 0, 0);

    /// <param name="publisher">What keeps two markets' events apart; the calendar's name unless given.</param>
    public static string Write(string calendarName, IEnumerable<IcsEvent> events, string? publisher = null) =>
        Text(CalendarOf(calendarName, events, publisher));

    /// <summary>
    /// A file whose events replace those of any earlier export. It has no history to count revisions from, so its sequence number
    /// is the time of export, in seconds.
    /// </summary>
    /// <param name="earlier">An export that this one follows. Its events of the same processes that are gone now are cancelled.</param>
    /// <exception cref="BadInputException">The earlier file is no export of these processes.</exception>
    public static string Export(
        string calendarName,
        IReadOnlyList<PlannedStep> steps,
        Instant now,
        InputFile? earlier = null
    )
    {
        var replaced = earlier is null ? [] : EventsOf(earlier, [.. steps.Select(step => step.Process).Distinct()]);
        var sequence = replaced
            .Select(each => each.Sequence + 1L)
            .Append((long)(now - SequenceStart).TotalSeconds)
            .Max();
        var number = (int)Math.Clamp(sequence, 1, int.MaxValue);
        var calendar = CalendarOf(calendarName, steps.Select(step => new IcsEvent(step, number, now)), publisher: null);
        // Every month has its settlement and grid changes, also where this export leaves them out.
        var standing =
            from process in steps.Select(step => step.Process).Distinct()
            from step in Steps.All(process.Kind)
            where step.Usual is not null
            select UidOf(process, step.Name, calendarName);
        foreach (
            var gone in replaced
                .ExceptBy(calendar.Events.Select(each => each.Uid).Concat(standing), each => each.Uid)
                .ToList()
        )
        {
            gone.Status = EventStatus.Cancelled;
            gone.Sequence = number;
            gone.DtStamp = gone.LastModified = Utc(now);
            calendar.Events.Add(gone);
        }

        return Text(calendar);
    }

    private static List<CalendarEvent> EventsOf(InputFile file, List<ProcessId> processes)
    {
        var text = file.Text();
        List<CalendarEvent> events;
        try
        {
            events = [.. Ical.Net.Calendar.Load(text.ReplaceLineEndings("\r\n"))?.Events.AsEnumerable() ?? []];
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // Ical.Net has no exception of its own for a file that it cannot read.
            throw new BadInputException(file.Name, "it is not an iCalendar file");
        }

        return
            events.FindAll(each =>
                processes.Exists(process => each.Uid?.StartsWith($"{process}.", StringComparison.Ordinal) == true)
            )
                is [_, ..] own
            ? own
            : throw new BadInputException(
                file.Name,
                $"it has no step of {string.Join(" or ", processes.Select(process => process.Title))}"
            );
    }

    private static string Text(Ical.Net.Calendar calendar) => new CalendarSerializer().SerializeToString(calendar)!;

    private static Ical.Net.Calendar CalendarOf(string calendarName, IEnumerable<IcsEvent> events, string? publisher)
    {
        var calendar = new Ical.Net.Calendar { ProductId = "-//CrrScheduler//Market calendar//EN" };
        calendar.AddProperty("X-WR-CALNAME", $"{calendarName} CRR markets");
        foreach (var each in events)
        {
            var (step, sequence, stamp) = each;
            calendar.Events.Add(
                new CalendarEvent
                {
                    Uid = UidOf(step.Process, step.Name, publisher ?? calendarName),
                    Sequence = sequence,
                    DtStamp = Utc(stamp),
                    LastModified = Utc(stamp),
                    Summary = $"{step.Process.Title}: {step.Title}",
                    DtStart = Utc(step.Start),

                    // The format forbids an end equal to the start: a moment has none.
                    DtEnd = step.IsWindow ? Utc(step.End) : null,
                    Description = each.Description,
                    Url = each.Link,
                    Transparency = "TRANSPARENT",
                }
            );
        }

        return calendar;
    }

    /// <summary>No date is in it, so a step that moves stays one event.</summary>
    private static string UidOf(ProcessId process, string step, string publisher) =>
        $"{process}.{step}@{Uri.EscapeDataString(publisher)}";

    private static CalDateTime Utc(Instant instant) => new(instant.ToDateTimeUtc(), CalDateTime.UtcTzId);
}
