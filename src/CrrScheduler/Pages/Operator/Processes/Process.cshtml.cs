using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Pages.Operator.Processes;

internal sealed class ProcessPage(ScheduleStatus board, Readiness readiness) : SitePage
{
    public ProcessId Id => ProcessRoute.Of(this);

    public IReadOnlyList<ScheduledStep> Steps { get; private set; } = [];

    public StepGraph Graph { get; private set; } = null!;

    /// <summary>The unfinished steps of other processes that one of its own needs.</summary>
    public List<(ScheduledStep Step, ScheduledStep Need)> Awaited { get; private set; } = [];

    public Slack Slack { get; private set; } = null!;

    public List<ReadinessCheck> Checks { get; private set; } = [];

    public override bool IsLive => true;

    /// <summary>"2 d 5 h of slack", or by how much a date is already missed.</summary>
    public string? SlackOf(ScheduledStep step) =>
        Slack.Of(step) switch
        {
            null => null,
            { TotalMinutes: <= -1 } lost => $"{Show.Span(-lost)} late",
            { TotalMinutes: < 1 } => "no slack",
            { } slack => $"{Show.Span(slack)} of slack",
        };

    protected override async Task LoadAsync()
    {
        Steps = await board.StepsAsync(Id);
        if (Steps.Count == 0)
            throw new BadInputException(FaultCodes.NotFound, Id.Title, "it is not planned");
        // Other processes hold some of what it waits for, and some of what waits for it.
        var year = Duration.FromDays(366);
        var around = await board.DuringAsync(Steps[0].Due.Start - year, Steps[^1].Due.Start + year);
        Graph = new StepGraph(Steps);
        Awaited =
        [
            .. from step in Steps
            from other in around
            where
                other.Process != Id
                && other.State != StepState.Succeeded
                && step.Parts.Any(part => part.Needs.Contains(other.Key))
            select (step, other),
        ];
        Slack = new Slack(around, Now);
        Checks = await readiness.CheckAsync(Id);
    }
}
