using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>The planned windows and publication dates, with every move, for calendar programs to subscribe to.</summary>
internal sealed class CalendarFeed(CrrDb db, MarketInputs inputs, DeliverySettings settings, SiteAddress site)
{
    public async Task<string> WriteAsync()
    {
        var steps = ScheduledStep.From(await db.Set<Step>().AsNoTracking().ToListAsync());
        var plannedAt = await db.Set<MarketProcess>()
            .ToDictionaryAsync(process => process.Id, process => process.PlannedAt);
        var calendar = await inputs.CalendarAsync();
        var events =
            from step in steps
            where
                step.IsPublic && !step.IsSkipped && MarketSteps.MarketOf(step.Process, step.Name)?.RunStep != step.Name
            let use = WindowUse.Of(step.Process, step.Name)
            let link = site.Of(NoticeLinks.OfStep(step.Process, step.Name, use?.From[0]))
            select new IcsEvent(
                new PlannedStep(step.Process, step.Name, step.Due.Start, step.Due.Closes ?? step.Due.Start, [])
                {
                    Desk = step.Desk,
                },
                step.Timely.Sum(part => part.Revision),
                step.Timely.Max(part => part.RevisedAt) ?? plannedAt[step.Process]
            )
            {
                // Some calendar programs do not show an event's URL.
                Description = $"{About(step, use)}\nIn market time: {calendar.Format(step.Due)}.\n{link}",
                Link = Uri.TryCreate(link, UriKind.Absolute, out var url) ? url : null,
            };
        // The site names the events, because an edit can rename the calendar.
        return IcsFile.Write(calendar.Name, events, settings.Site?.IdnHost ?? "crr.invalid");
    }

    private static string About(ScheduledStep step, WindowUse? use)
    {
        var market = MarketSteps.MarketOf(step.Process, step.Name);
        var senders = use?.From.Select(kind =>
            kind switch
            {
                ParticipantKind.Lse => "load-serving entities",
                ParticipantKind.Udc => "distribution companies",
                _ => "traders",
            }
        );
        return senders is not null
                ? $"For {string.Join(" and ", senders)}: submit your {WindowUse.TitleOf(step.Process, step.Name)} before the close."
            : market?.ResultsStep == step.Name ? $"The results of {market.Title} ({market}) are published."
            : $"A step of the {step.Process.Title} process, for CRRs from {step.Process.Term}.";
    }
}
