using System.CommandLine;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Edges.Scheduling;
using NodaTime;

namespace CrrScheduler.Commands;

/// <summary>What the commands that move steps have in common.</summary>
internal static class SchedulePrinting
{
    public static Option<string> ConfirmOption() =>
        new("--confirm")
        {
            Description = "The token of a preview: makes the change if it is still that one.",
            HelpName = "token",
        };

    public static void Print(this ParseResult call, SchedulePreview preview, MarketCalendar calendar)
    {
        call.Print(
            Table.Of("step,was,was_closing,will_be,will_close,note", preview.Shifts, shift =>
                [
                    shift.Step,
                    Time(shift.From.Start),
                    Time(shift.From.Closes),
                    Time(shift.To.Start),
                    Time(shift.To.Closes),
                    shift.Note,
                ]
            )
        );
        foreach (var change in preview.Changes)
            call.Remark(change);
        foreach (var warning in preview.Warnings)
            call.Remark($"Warning: {warning}");

        OffsetDateTime? Time(Instant? moment) => moment is { } at ? calendar.MarketTime(at) : null;
    }
}
