using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Turns the calendar into rows of steps.</summary>
internal sealed class Planner(
    CrrDb db,
    MarketInputs inputs,
    IEnumerable<StepAction> actions,
    Outbox outbox,
    IClock clock
)
{
    public async Task PlanAheadAsync()
    {
        // Planning posts a schedule, and a node with no grid yet has no market to announce.
        if (await inputs.CurrentAsync(InputKind.NetworkModel) is null)
            return;
        foreach (var id in await UnplannedAsync())
            await PlanAsync(id);
    }

    /// <summary>
    /// The processes that begin within the horizon and are not planned. A new market starts with the first that has not begun;
    /// after that none is passed over, however long the system was down.
    /// </summary>
    public async Task<List<ProcessId>> UnplannedAsync()
    {
        var calendar = await inputs.CalendarAsync();
        var now = clock.GetCurrentInstant();
        var horizon = now + Duration.FromDays((await inputs.SettingsAsync()).PlanAheadDays);
        var planned = await db.Set<MarketProcess>().AsNoTracking().ToListAsync();
        var since = planned.Count == 0 ? now : planned.Min(process => process.PlannedAt);
        var firstDay = calendar.DateOf(since);

        var unplanned = new List<ProcessId>();
        foreach (
            var first in new[]
            {
                ProcessId.Annual(firstDay.Year),
                ProcessId.Monthly(firstDay.Year, firstDay.Month),
            }.Where(id => calendar.Has(id.Kind))
        )
        {
            for (
                var id = first;
                calendar.Plan(id).Min(step => step.Start) is var begins && begins <= horizon;
                id = id.Next
            )
            {
                if (begins >= since && planned.All(process => process.Id != id) && !await WasLeftOutAsync(id, begins))
                    unplanned.Add(id);
            }
        }
        return unplanned;
    }

    public Task PlanAsync(ProcessId id) =>
        db.WithMarketLockAsync(async () =>
        {
            if (await db.Set<MarketProcess>().AnyAsync(process => process.Id == id))
                return;
            var calendar = await inputs.CalendarAsync();
            calendar.Require(id);
            db.Add(new MarketProcess(id, clock.GetCurrentInstant()));
            db.AddRange(StepsOf(id, calendar));

            var windows = calendar
                .Plan(id)
                .Where(step => step.IsWindow)
                .Select(window =>
                    $"{Steps.TitleOf(window.Name)}: {calendar.Format(window.Start)} to {calendar.Format(window.End)}"
                    + (MarketSteps.ShareOf(id, window.Name, window.Reach) is { } share ? $". {share}" : "")
                );
            outbox.NotifyEveryone(
                $"{id}/planned",
                Topic.Schedule,
                $"{id.Title}: schedule posted",
                string.Join('\n', windows)
            );
        });

    /// <summary>The rows that a calendar gives a process.</summary>
    public IEnumerable<Step> StepsOf(ProcessId id, MarketCalendar calendar) =>
        from planned in calendar.PlanThroughSettlement(id)
        from part in actions.For(id, planned.Name).Parts(planned, calendar)
        select new Step
        {
            Id = Step.IdOf(id, planned.Name, part.Name),
            Process = id,
            Name = planned.Name,
            Part = part.Name,
            Desk = planned.Desk,
            Reach = planned.Reach,
            PlannedAt = part.Due,
            DueAt = part.Due,
            Needs =
                part.NeedsNothing ? []
                : part.After is { } earlier ? [Step.IdOf(id, planned.Name, earlier)]
                : [.. planned.Needs.Select(need => Step.KeyOf(need.Process, need.Step)).Union(part.AlsoNeeds)],
        };

    /// <summary>A calendar that brings in an annual process does not make up the years that earlier calendars left out.</summary>
    private async Task<bool> WasLeftOutAsync(ProcessId id, Instant begins)
    {
        var before = ProcessId.Annual(id.Year - 1);
        return id.IsAnnual
            && begins < (await inputs.CurrentAsync(InputKind.Calendar))?.SetAt
            && !await db.Set<Step>().AnyAsync(step => step.Process == before);
    }
}
