using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Moves a date, or extends or reopens a window: first a preview, then exactly that change.</summary>
internal sealed class Rescheduler(CrrDb db, MarketInputs inputs, Outbox outbox, AuditLog audit, IClock clock)
{
    private const int LongestAnnouncement = 500;

    public async Task<SchedulePreview> PreviewAsync(Move move) =>
        SchedulePreview.Of(await DraftAsync(move, db.Set<Step>().AsNoTracking()), [], move.Step);

    /// <param name="token">The preview's.</param>
    public Task<SchedulePreview> MoveAsync(Move move, string token, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var draft = await DraftAsync(move, db.Set<Step>());
            var change = SchedulePreview.Of(draft, [], move.Step);
            change.Confirm(token);
            BadInputException.ThrowIfAny(
                TypedInput.OneLine("published reason", decision.Announcement?.Trim() ?? "", 0, LongestAnnouncement)
            );
            await AdoptAsync(draft, decision);
            return change;
        });

    /// <summary>A close that gives a window back its whole length, from now, and at its usual time of day.</summary>
    public async Task<Instant> FullLengthCloseAsync(Window window)
    {
        var calendar = await inputs.CalendarAsync();
        return calendar.NextLike(
            window.Closes,
            calendar.CloseOfEqualLength(window.Opens, window.Closes, clock.GetCurrentInstant())
        );
    }

    /// <summary>Gives the draft's steps, which must be tracked, their new times. Each process gets one notice.</summary>
    internal async Task AdoptAsync(ScheduleDraft draft, Decision decision)
    {
        foreach (var process in draft.Changed.ToList().GroupBy(step => step.Process))
        {
            var lines = new List<string>();
            var why = string.IsNullOrWhiteSpace(decision.Announcement)
                ? ""
                : $"\nReason: {decision.Announcement.Trim()}";
            foreach (var step in process)
            {
                var was = step.Due;
                var reopens = step.Window is { HasOpened: true } window && window.Closes <= draft.Now;
                await AdoptAsync(step, draft);
                var change = $"{draft.Calendar.Format(step.Due)} (was {draft.Calendar.Format(was)})";
                if (step.IsPublic)
                    lines.Add($"{step.ShortTitle}: {change}");
                audit.Record(decision.Actor, reopens ? "reopen" : "move", step.Key, $"Now {change}: {decision.Reason}");
                if (reopens)
                {
                    outbox.NotifyEveryone(
                        $"{IdOfChange(step)}/reopened",
                        Topic.Windows,
                        $"{step.Title} is open again",
                        $"Open until {draft.Calendar.Format(step.Window!.Closes)}. What was submitted stands.{why}",
                        step.Window.DetailsOf(NoticeEvent.WindowOpened)
                    );
                }
            }

            if (lines.Count > 0)
                outbox.NotifyEveryone(
                    IdOfChange(process.First(step => step.IsPublic)),
                    Topic.Schedule,
                    $"{process.Key.Title}: schedule changed",
                    string.Join('\n', lines) + why
                );
        }
    }

    private static string IdOfChange(ScheduledStep step) => $"{step.Key}/moved/{step.Parts.Sum(part => part.Revision)}";

    private async Task AdoptAsync(ScheduledStep step, ScheduleDraft draft)
    {
        if (
            step.Window is null
            && step.Parts.Any(draft.Repeats)
            && MarketSteps.MarketOf(step.Process, step.Name) is { } market
        )
            await db.DiscardResultsAsync(market);
        else if (step.Parts.Any(draft.Repeats))
            await db.UntickAfterAsync(step.Process, step.Name);
        foreach (var part in step.Parts.Where(part => draft.Moves(part) || draft.Repeats(part)))
        {
            // Whatever else held it is judged afresh at the new time, and a worker that is on it loses its claim.
            if (draft.Repeats(part) || part is not ({ Hold: HoldKind.Operator } or { State: StepState.Failed }))
                part.Reset();
            part.MoveTo(draft.DueOf(part), draft.Now);
        }
    }

    private async Task<ScheduleDraft> DraftAsync(Move move, IQueryable<Step> steps)
    {
        var draft = new ScheduleDraft(
            await steps.ToListAsync(),
            await inputs.CalendarAsync(),
            clock.GetCurrentInstant()
        );
        move.Draft(draft);
        return draft;
    }
}
