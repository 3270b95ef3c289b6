using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Edges.Scheduling;

namespace CrrScheduler.Commands;

/// <summary><c>crr inputs set calendar</c>.</summary>
internal static class CalendarInput
{
    public static Command Define()
    {
        var path = new Argument<string>("path");
        var dryRun = new Option<bool>("--dry-run") { Description = "Only shows what would move." };
        var confirm = SchedulePrinting.ConfirmOption();
        var reason = MarketCommands.ReasonOption();
        reason.Required = false;
        reason.DefaultValueFactory = _ => "A new calendar file";
        return new Command(
            "calendar",
            "The calendar. Planned steps that are not finished take its dates."
                + "\n\nExample: crr inputs set calendar caiso.yaml --dry-run"
        )
        {
            path,
            dryRun,
            confirm,
            reason,
            Output.FormatOption(),
        }.OnMarket<CalendarEdits>(
            async (call, edits) =>
            {
                var file = InputFile.Open(call.GetRequiredValue(path));
                var preview = await edits.PreviewAsync(file);
                call.Print(preview, CalendarFile.Read(file));
                if (call.GetValue(dryRun))
                {
                    call.Remark(
                        $"Nothing has changed. For exactly this, use --confirm {preview.Token} in place of --dry-run."
                    );
                    return;
                }

                var token = call.GetValue(confirm)
                    ?? (
                        preview.Warnings.Count == 0
                            ? preview.Token
                            : throw new BadInputException(
                                file.Name,
                                $"nothing has changed; to accept the warnings, add --confirm {preview.Token}"
                            )
                    );
                await edits.ApplyAsync(file, token, new Decision(MarketCommands.Actor, call.GetRequiredValue(reason)));
                call.Remark($"The calendar is in force. Steps moved: {preview.Shifts.Count}.");
            }
        );
    }
}
