using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Load;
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
    Outbox outbox,
    AuditLog audit,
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
        var (draft, preview, edits) = await DraftAsync(file, db.Set<Step>());
        confirm(preview);
        await CarryLoadOverAsync(draft.Calendar.TimesOfUse);
        await inputs.History.AsOneChangeAsync(decision.Reason, () => inputs.SetCalendarAsync(file, decision.Actor));
        foreach (var edit in edits)
            await AdoptAsync(edit, decision);
        await rescheduler.AdoptAsync(draft, decision);
        return preview;
    }

    private async Task AdoptAsync(ProcessEdit edit, Decision decision)
    {
        foreach (var step in edit.Added)
        {
            var key = step.Key;
            step.ContinueFrom(await db.Set<AuditEntry>().CountAsync(entry => entry.Subject == key));
        }

        var changes = edit.Changes().ToList();
        foreach (var (step, action, what) in changes)
            audit.Record(decision.Actor, action, step.Key, $"{what} {decision.Reason}");
        if (changes.FindAll(change => change.Step.IsPublic) is [_, ..] told)
        {
            await db.SaveChangesAsync();
            outbox.NotifyEveryone(
                $"{edit.Process}/steps/{await db.Set<AuditEntry>().MaxAsync(entry => entry.Id)}",
                Topic.Schedule,
                $"{edit.Process.Title}: steps changed",
                string.Join('\n', told.Select(change => change.What))
            );
        }

        edit.Redefine();
        db.AddRange(edit.Added);
        db.RemoveRange(edit.Dropped);
    }

    private async Task<(ScheduleDraft Draft, SchedulePreview Preview, List<ProcessEdit> Edits)> DraftAsync(
        InputFile file,
        IQueryable<Step> rows
    )
    {
        var calendar = CalendarFile.Read(file);
        var steps = await rows.ToListAsync();
        var terms = new TermChanges(await inputs.CalendarAsync(), calendar);
        var begun = steps.Where(step => step.Attempts > 0 || step.Skipped).Select(step => step.Process).ToHashSet();
        BadInputException.ThrowIfAny(
            terms
                .Refusals(begun)
                .Concat(terms.Undefined(await IssuedHoursAsync()))
                .Select(cause => new Fault(file.Name, cause))
        );

        var now = clock.GetCurrentInstant();
        var planner = services.GetRequiredService<Planner>();
        var planned = steps.ToLookup(step => step.Process);
        var edits = (
            from process in await db.Set<MarketProcess>().Select(process => process.Id).ToListAsync()
            where !planned.Contains(process) || planned[process].Any(step => step.State != StepState.Succeeded)
            orderby process.Term.Start, process.Month
            select new ProcessEdit(
                process,
                [.. planned[process]],
                [.. planner.StepsOf(process, calendar)],
                calendar,
                now
            )
        ).ToList();
        var fresh = edits.SelectMany(edit => edit.Fresh).ToDictionary(step => step.Id);
        var added = edits.SelectMany(edit => edit.Added).ToList();
        var draft = new ScheduleDraft(
            [.. steps.Except(edits.SelectMany(edit => edit.Dropped)), .. added],
            calendar,
            now
        );
        // What a new step needs may have been moved by hand, and it then follows.
        added.ForEach(step => draft.Put(step, step.DueAt));
        List<string> remarks =
        [
            .. terms.Warnings(await IssuedAsync()),
            .. edits.SelectMany(edit => edit.Warnings),
            .. CarriedRules.Changes(file, await inputs.RulesAsync()),
            .. await StrangersAsync(calendar),
        ];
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
        List<string> changes =
        [
            .. from edit in edits
            from change in edit.Changes()
            let isIdle = change.Step.Desk is { Kind: not DeskStepKind.Notice }
                && added.Contains(change.Step)
                && !fresh.Values.Any(step => step.Needs.Contains(change.Step.Key))
            select $"{edit.Process.Title}: {change.What}{(isIdle ? " No step needs it, so nothing will wait for it." : "")}",
        ];
        var subject = string.Join('\n', changes.Prepend(FileStore.HashOf(file.Content)));
        return (draft, SchedulePreview.Of(draft, remarks, subject) with { Changes = changes }, edits);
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

    private async Task<IEnumerable<string>> StrangersAsync(MarketCalendar calendar)
    {
        var staff = await db.Set<User>()
            .Where(user => !user.Disabled && (user.Role == Role.Operator || user.Role == Role.Admin))
            .Select(user => user.UserName)
            .ToListAsync();
        return from role in calendar.Roles
            from user in role.Value.Except(staff, StringComparer.OrdinalIgnoreCase)
            select $"The role {role.Key} names {user}, who is no operator or admin here.";
    }

    /// <summary>Load that moved before a time of use existed counts in it as in its predecessor.</summary>
    private async Task CarryLoadOverAsync(TimesOfUse timesOfUse)
    {
        var gained = timesOfUse.All.Except((await inputs.CalendarAsync()).TimesOfUse.All).ToList();
        if (gained.Count == 0)
            return;

        db.AddRange(
            LoadTransfer
                .StandIns(await db.Set<LoadTransfer>().AsNoTracking().ToListAsync(), timesOfUse)
                .Where(move => gained.Contains(move.Tou))
        );
        // A run that is still to come, or is corrected, counts these again.
        foreach (var entered in await db.Set<EnteredMove>().ToListAsync())
        {
            var copies = timesOfUse.StandIns(entered.Load, move => move.Tou, (move, tou) => move with { Tou = tou });
            db.Entry(entered).Property(each => each.Load).CurrentValue =
            [
                .. entered.Load,
                .. copies.Where(move => gained.Contains(move.Tou)),
            ];
        }
    }

    private async Task<IEnumerable<TouHours>> IssuedHoursAsync() =>
        (await db.Set<LedgerEntry>().Select(entry => new { entry.Tou, entry.TouFrom }).Distinct().ToListAsync()).Select(
            each => new TouHours(each.Tou, each.TouFrom)
        );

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
