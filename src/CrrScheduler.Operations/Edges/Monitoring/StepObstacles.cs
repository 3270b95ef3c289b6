using CrrScheduler.Calendar;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>What will keep a step from running on time unless somebody acts.</summary>
/// <param name="lateBefore">A step that was due by then is late.</param>
/// <param name="approved">Null where results need no approval.</param>
internal sealed class StepObstacles(
    PendingSteps pending,
    MarketCalendar calendar,
    Instant lateBefore,
    HashSet<MarketName>? approved
)
{
    /// <returns>The nearest obstacle, in a sentence, or null.</returns>
    public string? To(Step step) =>
        Trouble(step) is { } own
            ? $"It {own}"
            : (
                from need in pending.Upstream(step)
                let delay = Trouble(need) ?? Delay(need, step)
                where delay is not null
                select $"It waits for {need.Title}, which {delay}"
            ).FirstOrDefault();

    private string? Delay(Step need, Step step) =>
        need.DueAt > step.DueAt ? $"is not due until {calendar.Format(need.DueAt)}."
        : need.State != StepState.Waiting && need.DueAt <= lateBefore
            ? $"has been due since {calendar.Format(need.DueAt)}."
        : null;

    private string? Trouble(Step step) =>
        step.State switch
        {
            StepState.Failed => $"has failed: {step.Outcome}",
            StepState.Held => $"is held: {step.Outcome}",
            _ => AwaitsApproval(step) ? "needs an operator's approval." : null,
        };

    private bool AwaitsApproval(Step step) =>
        MarketSteps.MarketOf(step.Process, step.Name) is { } market
        && market.ResultsStep == step.Name
        && approved?.Contains(market) == false
        && !pending.Blocking(step).Any();
}
