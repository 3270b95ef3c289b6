using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Workflow;

internal enum StepCommand
{
    Hold,

    /// <summary>The step runs again, and holds again if its cause is still there.</summary>
    Release,

    /// <summary>Accepts a shortened window or an unusual migration, or goes on without a missing filing or input.</summary>
    GoAhead,
    Rerun,
}

/// <summary>What an operator can do to a step. Each action needs a reason, and is audited.</summary>
internal sealed class StepControl(CrrDb db, AuditLog audit)
{
    public static bool Allows(StepCommand command, Step step) => Objection(command, step) is null;

    public Task HoldAsync(string stepId, Decision decision) => DoAsync(StepCommand.Hold, stepId, decision);

    public Task ReleaseAsync(string stepId, Decision decision) => DoAsync(StepCommand.Release, stepId, decision);

    public Task GoAheadAsync(string stepId, Decision decision) => DoAsync(StepCommand.GoAhead, stepId, decision);

    public Task RerunAsync(string stepId, Decision decision) => DoAsync(StepCommand.Rerun, stepId, decision);

    /// <param name="stepId">One job, or a calendar step for each of its jobs that allows the command.</param>
    public Task DoAsync(StepCommand command, string stepId, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var steps = await db.Set<Step>()
                .Where(step => step.Id == stepId || step.Id.StartsWith(stepId + "/"))
                .OrderBy(step => step.Id)
                .ToListAsync();
            if (!steps.Exists(step => step.Id == stepId || step.Key == stepId))
                throw new BadInputException(FaultCodes.NotFound, stepId, "there is no such step");
            if (steps.FindAll(step => Allows(command, step)) is not [_, ..] allowed)
                throw new BadInputException(
                    FaultCodes.WrongState,
                    steps[0].Title,
                    $"the step is {Table.Text(steps[0].State)}: {Objection(command, steps[0])}"
                );

            foreach (var step in allowed)
            {
                if (command == StepCommand.Hold)
                    step.PutOnHold(HoldKind.Operator, $"Held by {decision.Actor}: {decision.Reason}");
                else if (step.State == StepState.Succeeded)
                    await db.RepeatEligibilityAsync(step.Process);
                else
                    step.Reset(
                        command switch
                        {
                            StepCommand.GoAhead => decision.Actor,
                            StepCommand.Rerun => step.GoAheadBy,
                            _ => null,
                        }
                    );
                audit.Record(decision.Actor, Table.Text(command), step.Id, decision.Reason);
            }
        });

    private static string? Objection(StepCommand command, Step step) =>
        command switch
        {
            StepCommand.Hold => step.State is StepState.Succeeded or StepState.Held
                ? "only a step that is still to run can be held"
                : null,
            StepCommand.Release => step.State == StepState.Held ? null : "only a held step can be released",
            StepCommand.GoAhead => step.Hold
                is HoldKind.ShortWindow
                    or HoldKind.MissingFiling
                    or HoldKind.MissingInput
                    or HoldKind.UnusualMigration
                    or HoldKind.NotReady
                ? null
                : "it is not held for a short window or a missing filing, nor for an unusual migration or an awaited input",
            StepCommand.Rerun => step
                is { State: StepState.Failed }
                    or { State: StepState.Succeeded, Name: Steps.Eligibility }
                ? null
                : "only a failed step can be rerun",
            _ => throw new ArgumentOutOfRangeException(nameof(command)),
        };
}
