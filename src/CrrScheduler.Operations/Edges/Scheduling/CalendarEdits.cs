using CrrScheduler.Calendar;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Puts a new calendar file in force, also for the processes that are planned already.</summary>
internal sealed class CalendarEdits(
    CrrDb db,
    MarketInputs inputs,
    Rescheduler rescheduler,
    IClock clock,
    IServiceProvider services
)
{
    public async Task<SchedulePreview> PreviewAsync(InputFile file) =>
        (await DraftAsync(file, db.Set<Step>().AsNoTracking())).Preview;

    /// <param name="token">The preview's.</param>
    public Task<SchedulePreview> ApplyAsync(InputFile file, string token, Decision decision) =>
        db.WithMarketLockAsync(() => AdoptAsync(file, preview => preview.Confirm(token), decision));

    /// <summary>Call inside the import's transaction. Its dry run is the preview.</summary>
    internal Task<SchedulePreview> ImportAsync(InputFile file, Decision decision) =>
        AdoptAsync(file, _ => { }, decision);

    private async Task<SchedulePreview> AdoptAsync(InputFile file, Action<SchedulePreview> confirm, Decision decision)
    {
        var (draft, preview, added, dropped) = await DraftAsync(file, db.Set<Step>());
        confirm(preview);
        await inputs.SetCalendarAsync(file, decision.Actor);
        await rescheduler.AdoptAsync(draft, decision);
        db.AddRange(added);
        db.RemoveRange(dropped);
        return preview;
    }

    private async Task<(ScheduleDraft Draft, SchedulePreview Preview, List<Step> Added, List<Step> Dropped)> DraftAsync(
        InputFile file,
        IQueryable<Step> rows
    )
    {
        var calendar = CalendarFile.Read(file);
        var steps = await rows.ToListAsync();
        var terms = new TermChanges(await inputs.CalendarAsync(), calendar);
        var begun = steps.Where(step => step.Attempts > 0).Select(step => step.Process).ToHashSet();
        BadInputException.ThrowIfAny(terms.Refusals(begun).Select(cause => new Fault(file.Name, cause)));

        // Only a process that has not begun can get other seasons, and with them other clearings.
        var planner = services.GetRequiredService<Planner>();
        var fresh = steps
            .Where(step => step.State != StepState.Succeeded)
            .Select(step => step.Process)
            .Distinct()
            .SelectMany(process => planner.StepsOf(process, calendar))
            .ToDictionary(step => step.Id);
        var added = fresh
            .Values.ExceptBy(steps.Select(step => step.Id), step => step.Id)
            .Where(step => !begun.Contains(step.Process))
            .ToList();
        var dropped = steps.FindAll(step => !begun.Contains(step.Process) && !fresh.ContainsKey(step.Id));

        var draft = new ScheduleDraft([.. steps.Except(dropped), .. added], calendar, clock.GetCurrentInstant());
        List<string> remarks = [.. terms.Warnings(await IssuedAsync())];
        foreach (
            var step in draft.Steps.Where(step =>
                step.State != StepState.Succeeded && step.Parts.All(part => fresh.ContainsKey(part.Id))
            )
        )
        {
            if (Replan(step, fresh, draft) is { } remark)
                remarks.Add(remark);
        }

        draft.KeepOrder();
        return (draft, SchedulePreview.Of(draft, remarks, FileStore.HashOf(file.Content)), added, dropped);
    }

    /// <returns>Why the step keeps its time, where the new calendar has another.</returns>
    private static string? Replan(ScheduledStep step, Dictionary<string, Step> fresh, ScheduleDraft draft)
    {
        var parts = step.Parts.Where(part => !draft.IsFinished(part)).ToList();
        var changed = parts.FindAll(part => fresh[part.Id].PlannedAt != part.PlannedAt);
        var movedByHand = step.Due != step.Planned;
        var kept =
            changed.TrueForAll(part => fresh[part.Id].DueAt == part.DueAt) ? null
            : movedByHand ? "an operator moved it"
            : changed.Exists(part => fresh[part.Id].DueAt <= draft.Now) ? "that is past"
            : null;
        foreach (var part in parts)
        {
            var planned = fresh[part.Id];
            if (kept is null && changed.Contains(part))
                draft.Put(part, planned.DueAt);
            else if (!part.Needs.SequenceEqual(planned.Needs))
                draft.Put(part, part.DueAt);
            part.Needs = planned.Needs;
            if (kept is null || movedByHand)
                part.PlannedAt = planned.PlannedAt;
        }

        var time = draft.Calendar.Format(step.TimeBy(part => fresh[part.Id].DueAt));
        return kept is null ? null : $"{step.Title} does not take the new calendar's time, {time}, because {kept}.";
    }

    private async Task<List<Term>> IssuedAsync() =>
        [
            .. (
                await db.Set<LedgerEntry>()
                    .Select(entry => new { entry.FirstDay, entry.LastDay })
                    .Distinct()
                    .ToListAsync()
            ).Select(term => new Term(term.FirstDay, term.LastDay)),
        ];
}
