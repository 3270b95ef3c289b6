using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Edges.Starting;

internal enum ProcessState
{
    Skipped,

    /// <summary>A node plans it as soon as one runs with a network model.</summary>
    ToBePlanned,
    Planned,
    UnderWay,
}

/// <param name="Steps">None until it is planned.</param>
internal sealed record ListedProcess(ProcessId Process, ProcessState State, IReadOnlyList<ScheduledStep> Steps)
{
    public ScheduledStep? Next => Steps.FirstOrDefault(step => step.State != StepState.Succeeded);
}

/// <summary>Every process that is not over, in the order of their terms.</summary>
internal sealed class ProcessList(
    CrrDb db,
    ScheduleStatus board,
    Planner planner,
    SkippedProcesses skipped,
    MarketClock clock
)
{
    public async Task<List<ListedProcess>> AllAsync()
    {
        List<ListedProcess> all =
        [
            .. (await skipped.AllAsync()).Select(id => new ListedProcess(id, ProcessState.Skipped, [])),
            .. (clock.IsSimulated ? [] : await planner.UnplannedAsync()).Select(id => new ListedProcess(
                id,
                ProcessState.ToBePlanned,
                []
            )),
        ];
        foreach (var id in (await PendingSteps.ReadAsync(db)).Steps.Select(step => step.Process).Distinct())
        {
            var steps = await board.StepsAsync(id);
            var hasBegun = steps.Any(step => step.Parts.Any(part => part.Attempts > 0));
            all.Add(new(id, hasBegun ? ProcessState.UnderWay : ProcessState.Planned, steps));
        }
        return [.. all.OrderBy(each => each.Process.Term.Start).ThenBy(each => each.Process.Month)];
    }
}
