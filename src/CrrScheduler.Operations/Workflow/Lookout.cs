using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Time;
using CrrScheduler.Operations.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Tells operators, once each, of a step that will miss its time, one that has, and a window that lost time.</summary>
internal sealed class Lookout(
    CrrDb db,
    MarketInputs inputs,
    MarketWindows windows,
    LostTime lostTime,
    Outbox outbox,
    IClock clock
)
{
    public async Task LookAsync()
    {
        // Nearly always there is nothing to tell, and then no lock is taken.
        if ((await UntoldAsync()).Count > 0)
            await db.AloneAsync(async () => (await UntoldAsync()).ForEach(Tell));

        void Tell(Alert alert) => outbox.AlertOperators(alert.Id, alert.Subject, alert.Body);
    }

    private async Task<List<Alert>> UntoldAsync()
    {
        var now = clock.GetCurrentInstant();
        var agenda = await Agenda.ReadAsync(db);
        var settings = await inputs.SettingsAsync();
        var calendar = await inputs.CalendarAsync();
        var lateBefore = now - Duration.FromMinutes(settings.LateAfterMinutes);
        var warnUntil = now + Duration.FromHours(settings.WarnHoursAhead);
        var obstacles = new Obstacles(
            agenda,
            calendar,
            lateBefore,
            settings.AutomaticApproval
                ? null
                : [.. await db.Set<Approval>().Select(approval => approval.Market).ToListAsync()]
        );

        var alerts = new List<Alert>();
        // A clearing has no time of its own to keep: its results have.
        foreach (var step in agenda.Steps.Where(step => MarketTime.ParseSlot(step.Part) is null))
        {
            var due = calendar.Spell(step.DueAt);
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
