using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>Tells operators, once each, of what a step will need within the week and does not have.</summary>
internal sealed class ReadinessAlerts(CrrDb db, Readiness readiness, MarketInputs inputs, Outbox outbox, IClock clock)
{
    private static readonly Duration Ahead = Duration.FromDays(7);

    public async Task CheckAsync()
    {
        if (await inputs.CurrentAsync(InputKind.NetworkModel) is null)
            return;
        var until = clock.GetCurrentInstant() + Ahead;
        var calendar = await inputs.CalendarAsync();
        // A step that has stopped has had its own alert.
        foreach (
            var check in (await readiness.MissingAsync())
                .Select(cause => cause.First())
                .Where(check => check.Step.State == StepState.Waiting && check.Step.DueAt <= until)
        )
        {
            var id = $"{check.Step.Process}/missing/{check.Requirement.Check}";
            if (await IsSentAsync(id))
                continue;
            await db.WithMarketLockAsync(async () =>
            {
                if (!await IsSentAsync(id))
                    outbox.AlertOperators(
                        id,
                        $"Missing: {check.Title}",
                        $"{check.Finding.Detail}\n{check.Step.Title} needs it on {calendar.Format(check.Step.DueAt)}."
                    );
            });
        }
    }

    private Task<bool> IsSentAsync(string id) => db.Set<Notice>().AnyAsync(notice => notice.Id == id);
}
