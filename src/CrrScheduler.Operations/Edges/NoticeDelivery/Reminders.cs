using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>
/// Tells of windows that open or close soon. Reminders are read off the windows as they stand and are not steps, so they follow
/// a move, hold nothing up, and are never made up after an outage. The time is in a reminder's id: it goes once for each time.
/// </summary>
internal sealed class Reminders(
    CrrDb db,
    MarketInputs inputs,
    MarketWindows windows,
    Roster roster,
    OrderBook book,
    TierLimits limits,
    IClock clock
)
{
    public async Task RemindAsync()
    {
        // Nearly always there is nothing to tell, and then no lock is taken.
        if ((await UnsentAsync()).Count > 0)
            await db.WithNoticesLockAsync(async () => (await UnsentAsync()).ForEach(db.Post));
    }

    /// <summary>Where a simulated clock must stop for a reminder.</summary>
    public async Task<Instant?> NextAfterAsync(Instant now)
    {
        var settings = await inputs.SettingsAsync();
        return (await windows.AllAsync())
            .SelectMany(window => new[] { OpensSoon(window, settings), ClosesSoon(window, settings) })
            .Where(moment => moment > now)
            .Min(moment => (Instant?)moment);
    }

    private static Instant OpensSoon(Window window, OperatingSettings settings) =>
        window.Opens - Duration.FromHours(settings.RemindHoursBeforeOpen);

    // In a short window the reminder would otherwise come with the opening.
    private static Instant ClosesSoon(Window window, OperatingSettings settings) =>
        window.Closes
        - Duration.Min(Duration.FromHours(settings.RemindHoursBeforeClose), (window.Closes - window.Opens) / 2);

    private async Task<List<Notice>> UnsentAsync()
    {
        var now = clock.GetCurrentInstant();
        var settings = await inputs.SettingsAsync();
        var calendar = await inputs.CalendarAsync();
        var due = new List<Notice>();
        foreach (var window in await windows.AllAsync())
        {
            if (OpensSoon(window, settings) <= now && now < window.Opens && !window.IsCancelled)
                due.Add(Opening(window, calendar, now));
            else if (ClosesSoon(window, settings) <= now && window.IsOpenAt(now))
                due.AddRange(
                    (await AwaitedAsync(window)).Select(participant => Closing(window, participant, calendar, now))
                );
        }

        var ids = due.ConvertAll(notice => notice.Id);
        var told = await db.Set<Notice>()
            .Where(notice => ids.Contains(notice.Id))
            .Select(notice => notice.Id)
            .ToListAsync();
        return due.FindAll(notice => !told.Contains(notice.Id));
    }

    private static Notice Opening(Window window, MarketCalendar calendar, Instant now) =>
        new(
            $"{window.Key}/opens-soon/{window.Opens}",
            Topic.Windows,
            Audience.Everyone,
            null,
            $"{window.Title} opens soon",
            $"It opens at {calendar.Format(window.Opens)}, and closes at {calendar.Format(window.Closes)}.",
            now
        )
        {
            StaleAt = window.Opens,
            Details = window.DetailsOf(NoticeEvent.WindowOpensSoon),
        };

    private static Notice Closing(Window window, Participant who, MarketCalendar calendar, Instant now) =>
        new(
            $"{window.Key}/closes-soon/{window.Closes}/{who.Id}",
            Topic.Windows,
            Audience.Participant,
            who.Id,
            $"{window.Title} closes soon",
            $"It closes at {calendar.Format(window.Closes)}, and {who.Name} has submitted no {WindowUse.Of(window.Process, window.Name)?.Takes}.",
            now
        )
        {
            StaleAt = window.Closes,
            Details = window.DetailsOf(NoticeEvent.WindowClosesSoon),
        };

    /// <summary>Those who may submit and have not. A draft is not a submission.</summary>
    private async Task<List<Participant>> AwaitedAsync(Window window)
    {
        var holders = (await roster.AllAsync()).FindAll(each => each.Registered && each.Kind != ParticipantKind.Udc);
        if (window.Name == LoadDesk.WindowOf(window.Process))
        {
            var filed = await db.Set<LoadSubmission>()
                .Where(load => load.Process == window.Process)
                .Select(load => load.Participant)
                .ToListAsync();
            return holders.FindAll(each => each.Kind == ParticipantKind.Lse && !filed.Contains(each.Id));
        }

        if (MarketSteps.MarketOf(window.Process, window.Name) is not { } market)
            return [];
        var submitted = (await book.SubmittedAsync(market)).Select(portfolio => portfolio.Participant).ToHashSet();
        var awaited = new List<Participant>();
        foreach (var holder in holders.Where(each => !submitted.Contains(each.Id)))
        {
            if (
                market.Kind == MarketKind.Auction
                || (await limits.OfAsync(market, holder.Id)).Any(limit => limit.Mw.Value > 0)
            )
                awaited.Add(holder);
        }

        return awaited;
    }
}
