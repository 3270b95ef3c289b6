using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Warns of an input that one of the desk's own steps is about to wait for.</summary>
internal sealed class AwaitedInputRequirement(AwaitedInputs awaited, MarketInputs inputs, IClock clock)
    : StepRequirement
{
    private static readonly Duration Ahead = Duration.FromDays(14);

    public override string Check => "awaited-input";

    public override string Title => "An awaited input";

    public override bool IsOf(Step step) => step.Desk?.Kind == DeskStepKind.Wait;

    public override async Task<Finding> CheckAsync(Step step)
    {
        var (what, isThere) = await awaited.OfAsync(step);
        if (isThere)
            return new($"The market has {what}.");
        var calendar = await inputs.CalendarAsync();
        var (due, cure) = step.Desk!.Input switch
        {
            AwaitedInput.Outages => (step.DueAt - Ahead, new Cure("Upload outages", "/operator/outages")),
            AwaitedInput.NetworkModel => (step.DueAt - Ahead, new Cure("Upload a model", "/operator/models")),
            // Nobody has a month's prices before it has ended.
            _ => (
                calendar.StartOf(calendar.DateOf(step.PlannedAt).With(DateAdjusters.StartOfMonth)),
                MarginHistory.AddPrices
            ),
        };
        return clock.GetCurrentInstant() < due && step.State == StepState.Waiting
            ? new($"{step.ShortTitle} will wait for {what}, which is not due yet.")
            : new($"{step.ShortTitle} waits for {what}.", cure);
    }
}
