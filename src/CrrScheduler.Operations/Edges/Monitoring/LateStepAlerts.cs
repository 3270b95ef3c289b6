using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>Tells operators, once each, of a step that will miss its time, one that has, and a window that lost time.</summary>
internal sealed class LateStepAlerts(
    CrrDb db,
    MarketInputs inputs,
    MarketWindows windows,
    LostTime lostTime,
    Outbox outbox,
    IClock clock
) : IScheduleMonitor
{
    public async Task CheckAsync()
    {
        // Nearly always there is nothing to tell, and then no lock is taken.
        if ((await UnsentAsync()).Count > 0)
            await db.WithMarketLockAsync(async () => (await UnsentAsync()).ForEach(Notify));

        void Notify(Alert alert) => outbox.AlertOperators(alert.Id, alert.Subject, alert.Body);
    }

    private async Task<List<Alert>> UnsentAsync()
    {
        var now = clock.GetCurrentInstant();
        var pending = await PendingSteps.ReadAsync(db);
        var settings = await inputs.SettingsAsync();
        var calendar = await inputs.CalendarAsync();
        var lateBefore = now - Duration.FromMinutes(settings.LateAfterMinutes);
        var warnUntil = now + Duration.FromHours(settings.WarnHoursAhead);
        var obstacles = new StepObstacles(
            pending,
            calendar,
            lateBefore,
            settings.AutomaticApproval
                ? null
                : [.. await db.Set<Approval>().Select(approval => approval.Market).ToListAsync()]
        );

        var alerts = new List<Alert>();
        // A clearing has no time of its own to keep: its results have.
        foreach (var step in pending.Steps.Where(step => MarketTime.ParseSlot(step.Part) is null))
        {
            var due = calendar.Format(step.DueAt);
            var why = step.DueAt <= warnUntil ? obstacles.To(step) : null;
            if (step.DueAt <= lateBefore)
                alerts.Add(
                    new($"{step.Id}/late/{step.DueAt}", $"Late: {step.Title}", $"It was due at {due}. {why}".Trim())
                );
            else if (step.DueAt > now && why is not null)
                alerts.Add(
                    new($"{step.Id}/at-risk/{step.DueAt}", $"At risk: {step.Title}", $"It is due at {due}. {why}")
                );
        }

        foreach (var window in await windows.OpenAsync())
        {
            if (await lostTime.SinceOpeningAsync(window) is { } lost)
                alerts.Add(
                    new(
                        $"{window.Key}/lost/{window.Closes}",
                        $"Lost time: {window.Title}",
                        $"{lost} Its close will hold."
                    )
                );
        }

        var ids = alerts.ConvertAll(alert => alert.Id);
        var told = await db.Set<Notice>()
            .Where(notice => ids.Contains(notice.Id))
            .Select(notice => notice.Id)
            .ToListAsync();
        return alerts.FindAll(alert => !told.Contains(alert.Id));
    }

    private sealed record Alert(string Id, string Subject, string Body);
}
