using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>How long a step can slip before participants notice: before a window opens late, or results come late.</summary>
internal sealed class Slack(IReadOnlyList<ScheduledStep> steps, Instant now)
{
    private readonly ILookup<string, ScheduledStep> neededBy = steps
        .Where(step => step.State != StepState.Succeeded)
        .SelectMany(step => step.Parts.SelectMany(part => part.Needs).Distinct(), (step, need) => (step, need))
        .ToLookup(pair => pair.need, pair => pair.step);

    /// <returns>Below 0 where the time is already lost. Null for a finished step, or one for which nothing public waits.</returns>
    public Duration? Of(ScheduledStep step) =>
        step.State == StepState.Succeeded
            ? null
            : LatestEnd(step) - Instant.Max(step.Due.Closes ?? step.Due.Start, now);

    private Instant? LatestEnd(ScheduledStep step) =>
        neededBy[step.Key]
            .Min(next => next.Kind is StepKind.Window or StepKind.Results ? next.Due.Start : LatestEnd(next));
}
