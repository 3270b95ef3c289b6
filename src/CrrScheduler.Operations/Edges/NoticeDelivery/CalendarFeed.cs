using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>The planned windows and publication dates, with every move, for calendar programs to subscribe to.</summary>
internal sealed class CalendarFeed(CrrDb db, MarketInputs inputs, DeliverySettings settings)
{
    public async Task<string> WriteAsync()
    {
        var steps = ScheduledStep.From(await db.Set<Step>().AsNoTracking().ToListAsync());
        var plannedAt = await db.Set<MarketProcess>()
            .ToDictionaryAsync(process => process.Id, process => process.PlannedAt);
        var events =
            from step in steps
            where step.IsPublic && MarketSteps.MarketOf(step.Process, step.Name)?.RunStep != step.Name
            select new IcsEvent(
                new PlannedStep(step.Process, step.Name, step.Due.Start, step.Due.Closes ?? step.Due.Start, [])
                {
                    Desk = step.Desk,
                },
                step.Timely.Sum(part => part.Revision),
                step.Timely.Max(part => part.RevisedAt) ?? plannedAt[step.Process]
            );
        // The site names the events, because an edit can rename the calendar.
        return IcsFile.Write((await inputs.CalendarAsync()).Name, events, settings.Site?.IdnHost ?? "crr.invalid");
    }
}
