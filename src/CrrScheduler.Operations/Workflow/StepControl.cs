using CrrScheduler.Market;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Workflow;

/// <summary>What an operator can do to one step. Each action needs a reason, and is audited.</summary>
public sealed class StepControl(CrrDb db, AuditLog audit)
{
    public Task HoldAsync(string stepId, Decision decision) => ChangeAsync(stepId, "hold", decision,
        step => step.State is StepState.Succeeded or StepState.Held ? "only a step that is still to run can be held" : null,
        step => step.PutOnHold(HoldKind.Operator, $"Held by {decision.Actor}: {decision.Reason}"));

    /// <summary>The step runs again, and holds again if its cause is still there.</summary>
    public Task ReleaseAsync(string stepId, Decision decision) => ChangeAsync(stepId, "release", decision,
        step => step.State == StepState.Held ? null : "only a held step can be released",
        step => step.Reset());

    /// <summary>Accepts a shortened window, or goes on without a missing filing.</summary>
    public Task GoAheadAsync(string stepId, Decision decision) => ChangeAsync(stepId, "go-ahead", decision,
        step => step.Hold is HoldKind.ShortWindow or HoldKind.MissingFiling ? null : "it is not held for a short window or a missing filing",
        step => step.Reset(goAheadBy: decision.Actor));

    public Task RerunAsync(string stepId, Decision decision) => ChangeAsync(stepId, "rerun", decision,
        step => step.State == StepState.Failed ? null : "only a failed step can be rerun",
        step => step.Reset(step.GoAheadBy));

    private Task ChangeAsync(string stepId, string action, Decision decision, Func<Step, string?> objection, Action<Step> change) =>
        db.AloneAsync(async () =>
        {
            var step = await db.LockStepAsync(stepId) ?? throw new BadInputException(stepId, "there is no such step");
            if (objection(step) is { } cause)
                throw new BadInputException(step.Title, $"the step is {step.State.ToString().ToLowerInvariant()}: {cause}");
            change(step);
            audit.Record(decision.Actor, action, stepId, decision.Reason);
        });
}
