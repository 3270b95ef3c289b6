using CrrScheduler.Calendar;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Time;
using CrrScheduler.Operations.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Tells operators, once each, of a step that will miss its time, a step that has, and a window that is losing time.</summary>
internal sealed class Lookout(CrrDb db, MarketInputs inputs, MarketWindows windows, LostTime lostTime, Outbox outbox, IClock clock)
{
    public async Task LookAsync()
    {
        // Nearly always there is nothing to tell, and then no lock is taken.
        if ((await UntoldAsync()).Count > 0)
            await db.AloneAsync(async () => (await UntoldAsync()).ForEach(alert => outbox.AlertOperators(alert.Id, alert.Subject, alert.Body)));
    }

    private async Task<List<Alert>> UntoldAsync()
    {
        var (now, agenda) = (clock.GetCurrentInstant(), await Agenda.ReadAsync(db));
        var (settings, calendar) = (await inputs.SettingsAsync(), await inputs.CalendarAsync());
        var view = new Outlook(agenda, calendar, now - Duration.FromMinutes(settings.LateAfterMinutes),
            settings.AutomaticApproval ? null : [.. await db.Set<Approval>().Select(approval => approval.Market).ToListAsync()]);

        var alerts = new List<Alert>();
        // A clearing has no time of its own to keep: its results have.
        foreach (var step in agenda.Steps.Where(step => MarketTime.ParseSlot(step.Part) is null))
        {
            var due = calendar.Spell(step.DueAt);
            if (step.DueAt <= view.LateBefore)
                alerts.Add(new($"{step.Id}/late/{step.DueAt}", $"Late: {step.Title}", $"It was due at {due}. {view.Obstacle(step)}".Trim()));
            else if (step.DueAt > now && step.DueAt <= now + Duration.FromHours(settings.WarnHoursAhead) && view.Obstacle(step) is { } why)
                alerts.Add(new($"{step.Id}/at-risk/{step.DueAt}", $"At risk: {step.Title}", $"It is due at {due}. {why}"));
        }

        foreach (var window in await windows.OpenAsync())
        {
            if (await lostTime.SinceOpeningAsync(window) is { } lost)
                alerts.Add(new($"{window.Key}/losing-time/{window.Closes}", $"Lost time: {window.Title}", $"{lost} It will hold at its close."));
        }

        var ids = alerts.ConvertAll(alert => alert.Id);
        var told = await db.Set<Notice>().Where(notice => ids.Contains(notice.Id)).Select(notice => notice.Id).ToListAsync();
        return alerts.FindAll(alert => !told.Contains(alert.Id));
    }

    private sealed record Alert(string Id, string Subject, string Body);

    /// <param name="Approved">Null where results need no approval.</param>
    private sealed record Outlook(Agenda Agenda, MarketCalendar Calendar, Instant LateBefore, HashSet<Market.Markets.MarketName>? Approved)
    {
        /// <summary>What will keep a step from running on time unless somebody acts.</summary>
        public string? Obstacle(Step step) => Trouble(step) is { } own
            ? $"It {own}"
            : Agenda.Upstream(step).Select(need => Delay(need, step) is { } delay ? $"It waits for {need.Title}, which {delay}" : null)
                .FirstOrDefault(obstacle => obstacle is not null);

        private string? Delay(Step need, Step step) => Trouble(need)
            ?? (need.DueAt > step.DueAt ? $"is not due until {Calendar.Spell(need.DueAt)}."
                : need.State != StepState.Waiting && need.DueAt <= LateBefore ? $"has been due since {Calendar.Spell(need.DueAt)}."
                : null);

        private string? Trouble(Step step) => step.State switch
        {
            StepState.Failed => $"has failed: {step.Outcome}",
            StepState.Held => $"is held: {step.Outcome}",
            _ when MarketSteps.MarketOf(step.Process, step.Name) is { } market && market.ResultsStep == step.Name
                && Approved?.Contains(market) == false && !Agenda.Blocking(step).Any() => "needs an operator's approval.",
            _ => null,
        };
    }
}
