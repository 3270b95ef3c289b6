using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <param name="Stuck">Failed or held, but for results that wait for approval.</param>
/// <param name="ToReview">Cleared and checked, and neither approved nor published.</param>
/// <param name="Late">Past their time, behind a step that is not done.</param>
internal sealed record Today(
    Instant Now,
    IReadOnlyList<ScheduledStep> Stuck,
    IReadOnlyList<ScheduledStep> ToReview,
    IReadOnlyList<Window> Open,
    IReadOnlyList<ScheduledStep> Late,
    IReadOnlyList<ScheduledStep> Next
);

internal sealed record StepHistory(
    ScheduledStep Step,
    IReadOnlyList<ScheduledStep> Needs,
    IReadOnlyList<ScheduledStep> NeededBy,
    IReadOnlyList<StepAttempt> Attempts,
    IReadOnlyList<AuditEntry> Audit
);

/// <summary>Where the schedule stands, as an operator asks about it.</summary>
internal sealed class ScheduleStatus(CrrDb db, IClock clock)
{
    private IQueryable<Step> Rows => db.Set<Step>().AsNoTracking();

    public async Task<IReadOnlyList<ScheduledStep>> StepsAsync(ProcessId process) =>
        ScheduledStep.From(await Rows.Where(step => step.Process == process).ToListAsync());

    /// <summary>Every step of each process that has a step due in the interval.</summary>
    public async Task<IReadOnlyList<ScheduledStep>> DuringAsync(Instant from, Instant until) =>
        ScheduledStep.From(
            await Rows.Where(step =>
                    Rows.Any(other => other.Process == step.Process && other.DueAt >= from)
                    && Rows.Any(other => other.Process == step.Process && other.DueAt < until)
                )
                .ToListAsync()
        );

    public async Task<Today> TodayAsync()
    {
        var now = clock.GetCurrentInstant();
        var steps = await UnderWayAsync();
        var approved = await db.Set<Approval>().Select(approval => approval.Market).ToListAsync();
        var pending = steps.Where(step => step.State != StepState.Succeeded).ToList();
        var toReview = pending.FindAll(step =>
            step.Kind == StepKind.Results
            && MarketSteps.MarketOf(step.Process, step.Name) is { } market
            && !approved.Contains(market)
            && IsCleared(market)
        );
        var stuck = pending.FindAll(step =>
            step.State is StepState.Failed or StepState.Held
            && !(step.Foremost.Hold == HoldKind.Approval && toReview.Contains(step))
        );
        var waiting = pending
            .Except(stuck)
            .Where(step => step.Window is not { HasOpened: true })
            .ToLookup(step => step.Due.Start < now);
        return new Today(
            now,
            stuck,
            toReview,
            [.. pending.Select(step => step.Window).OfType<Window>().Where(window => window.IsOpenAt(now))],
            [.. waiting[true].Except(toReview).Where(step => step.State == StepState.Waiting)],
            [.. waiting[true].Where(step => step.State is StepState.Queued or StepState.Running), .. waiting[false]]
        );

        bool IsCleared(MarketName market) =>
            steps.Any(step =>
                step.Process == market.Process && step.Name == market.RunStep && step.State == StepState.Succeeded
            );
    }

    /// <param name="key">A calendar step, such as <c>2027-03/tier-1-run</c>.</param>
    public async Task<StepHistory> HistoryAsync(string key)
    {
        var steps = ScheduledStep.From(await Rows.ToListAsync());
        var step = steps.FirstOrDefault(each => each.Key == key)
            ?? throw new BadInputException(FaultCodes.NotFound, key, "there is no such step");
        string[] ids = [key, .. step.Parts.Select(part => part.Id)];
        return new StepHistory(
            step,
            [.. steps.Where(other => Needs(step, other))],
            [.. steps.Where(other => Needs(other, step))],
            await db.Set<StepAttempt>()
                .AsNoTracking()
                .Where(attempt => ids.Contains(attempt.StepId))
                .OrderByDescending(attempt => attempt.StartedAt)
                .ThenByDescending(attempt => attempt.Number)
                .ToListAsync(),
            await db.Set<AuditEntry>()
                .AsNoTracking()
                .Where(entry => ids.Contains(entry.Subject))
                .OrderByDescending(entry => entry.Id)
                .ToListAsync()
        );

        static bool Needs(ScheduledStep later, ScheduledStep earlier) =>
            later.Parts.Any(part => part.Needs.Contains(earlier.Key));
    }

    private async Task<IReadOnlyList<ScheduledStep>> UnderWayAsync() =>
        ScheduledStep.From(
            await Rows.Where(step =>
                    Rows.Any(other => other.Process == step.Process && other.State != StepState.Succeeded)
                )
                .ToListAsync()
        );
}
