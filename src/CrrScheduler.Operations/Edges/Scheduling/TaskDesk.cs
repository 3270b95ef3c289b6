using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>One of the desk's own tasks that is still to be ticked off.</summary>
/// <param name="Users">Who has its role, where the calendar names them.</param>
/// <param name="WaitsFor">The steps that must be done before it can be.</param>
/// <param name="KeepsBack">The steps that need it.</param>
internal sealed record OpenTask(
    string Step,
    string Title,
    string Text,
    string Role,
    IReadOnlyList<string> Users,
    Instant Due,
    IReadOnlyList<string> WaitsFor,
    IReadOnlyList<string> KeepsBack
);

/// <summary>Lists the desk's own tasks and ticks them off.</summary>
internal sealed class TaskDesk(
    CrrDb db,
    MarketInputs inputs,
    Rescheduler rescheduler,
    AuditLog audit,
    WorkflowSignal signal,
    IClock clock
)
{
    /// <summary>The earliest first.</summary>
    public async Task<List<OpenTask>> OpenAsync()
    {
        var pending = await PendingSteps.ReadAsync(db);
        var roles = (await inputs.CalendarAsync()).Roles;
        return
        [
            .. from step in pending.Steps
            where step.Desk?.Kind == DeskStepKind.Task
            select new OpenTask(
                step.Id,
                step.Title,
                step.Desk!.Text,
                step.Desk.Role!,
                roles.GetValueOrDefault(step.Desk.Role!) ?? [],
                step.DueAt,
                [.. pending.Blocking(step).Select(TitleOf).Distinct()],
                [.. pending.Steps.Where(later => later.Needs.Contains(step.Key)).Select(TitleOf).Distinct()]
            ),
        ];
    }

    /// <summary>A role that the calendar no longer has falls to the admins, so that its tasks can still be done.</summary>
    public static bool MayTick(OpenTask task, string user, Role role) =>
        task.Role == DeskStep.OperatorRole ? role is Role.Operator or Role.Admin
        : task.Users.Count == 0 ? role == Role.Admin
        : task.Users.Contains(user, StringComparer.OrdinalIgnoreCase);

    /// <summary>A task can be ticked off before it is due, but not before what it needs is done.</summary>
    /// <param name="role">The user's. Null at a terminal, whose user is trusted with the whole database.</param>
    /// <returns>What was done, in a sentence or two.</returns>
    public async Task<string> TickAsync(string stepId, string actor, Role? role, string? note)
    {
        if (string.IsNullOrWhiteSpace(note))
            throw new BadInputException("note", "say what you did or checked: the note goes into the audit log");
        var decision = new Decision(actor, note);
        var outcome = await db.WithMarketLockAsync(async () =>
        {
            var step = await db.LockStepAsync(stepId)
                ?? throw new BadInputException(FaultCodes.NotFound, stepId, "there is no such step");
            Check(step, (await OpenAsync()).Find(task => task.Step == stepId), actor, role);
            step.Reset();
            step.Succeed($"Ticked off by {actor}: {decision.Reason}", clock.GetCurrentInstant());
            audit.Record(actor, "tick", step.Id, decision.Reason);
            await db.SaveChangesAsync();
            return string.Join(
                ' ',
                (await OpenLateWindowsAsync(step, decision)).Prepend($"{step.Title} is ticked off.")
            );
        });
        signal.Wake();
        return outcome;
    }

    private static string TitleOf(Step step) => $"{step.Process.Title}: {step.ShortTitle}";

    private static void Check(Step step, OpenTask? task, string actor, Role? role)
    {
        if (step.Desk?.Kind != DeskStepKind.Task)
            throw new BadInputException(
                FaultCodes.WrongState,
                step.Title,
                "it is not a task, so it cannot be ticked off"
            );
        if (task is null)
            throw new BadInputException(FaultCodes.AlreadyDone, step.Title, $"it is done already. {step.Outcome}");
        if (role is { } own && !MayTick(task, actor, own))
            throw new BadInputException(
                FaultCodes.WrongRole,
                step.Title,
                task.Users.Count == 0
                    ? "only an admin can tick it off"
                    : $"it is for the {task.Role} role, which is {string.Join(", ", task.Users)}"
            );
        if (step.Hold == HoldKind.Operator)
            throw new BadInputException(FaultCodes.WrongState, step.Title, $"release it first. {step.Outcome}");
        if (task.WaitsFor is [var need, ..])
            throw new BadInputException(
                FaultCodes.WrongState,
                step.Title,
                $"it cannot be ticked off until {need} is done"
            );
    }

    /// <summary>
    /// A window that only this task kept shut opens now, for its whole length. Where that would break a deadline it is left to hold
    /// for an operator, like any window that lost time.
    /// </summary>
    private async Task<List<string>> OpenLateWindowsAsync(Step task, Decision decision)
    {
        var now = clock.GetCurrentInstant();
        var calendar = await inputs.CalendarAsync();
        var grace = Duration.FromSeconds((await inputs.SettingsAsync()).WindowGraceSeconds);
        var said = new List<string>();
        var late = (await PendingSteps.ReadAsync(db))
            .Active(now)
            .Where(step =>
                step is { Part: Window.OpenPart, State: StepState.Waiting }
                && now - step.DueAt > grace
                && step.Needs.Contains(task.Key)
            )
            .ToList();
        foreach (var opening in late)
        {
            var draft = new ScheduleDraft(await db.Set<Step>().ToListAsync(), calendar, now);
            var window = draft.Steps.Single(step => step.Key == opening.Key).Window!;
            var closes = await rescheduler.FullLengthCloseAsync(window);
            draft.Put(window.Opening, now);
            draft.Put(window.Closing, closes);
            draft.KeepOrder();
            if (Deadlines.Broken(draft).FirstOrDefault() is { } broken)
            {
                said.Add($"{window.Title} is late, and holds for a decision. If it got its lost time back: {broken}");
                continue;
            }

            await rescheduler.AdoptAsync(draft, new Decision(decision.Actor, $"it waited for {task.ShortTitle}"));
            said.Add($"{window.Title} opens now, and gets its lost time back: it closes on {calendar.Format(closes)}.");
        }

        return said;
    }
}
