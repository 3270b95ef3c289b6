using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Simulation.Exports;

internal enum StopKind
{
    Hold,
    Fail,

    /// <summary>It never ran, because it waits for a step that nobody could move on.</summary>
    Blocked,
}

internal sealed record Stop(ProcessId Process, string Step, StopKind Kind, string Detail);

/// <summary>Runs a real market's coming processes with simulated submissions, and tells where they would stop.</summary>
internal sealed class ExportRehearsal(IServiceScopeFactory scopes, SimulatedTime time)
{
    public static Table TableOf(IEnumerable<Stop> stops) =>
        Table.Of("process,step,would,detail", stops, stop =>
            [stop.Process, stop.Step, stop.Kind == StopKind.Blocked ? "wait" : stop.Kind, stop.Detail]
        );

    public async Task SetUpAsync(ExportedMarket market)
    {
        await using var scope = scopes.CreateAsyncScope();
        await scope.ServiceProvider.GetRequiredService<ExportSetUp>().SetUpAsync(market);
    }

    public async Task<List<Stop>> RunAsync(CancellationToken cancel)
    {
        var tried = new HashSet<(string Step, string Why)>();
        while (true)
        {
            var isPassed = false;
            foreach (
                var step in (await time.SettleAsync(cancel)).Stuck.Where(step => tried.Add((step.Id, step.Outcome)))
            )
            {
                await using var scope = scopes.CreateAsyncScope();
                isPassed |= await scope.ServiceProvider.GetRequiredService<StandInOperator>().PassAsync(step);
            }
            // A step that stays stuck keeps back only those that need it.
            if (!isPassed && !await time.SkipAsync(until: null, cancel))
                return await StopsAsync();
        }
    }

    /// <summary>Read off the attempts, so that a rehearsal that resumed tells of all of them.</summary>
    private async Task<List<Stop>> StopsAsync()
    {
        await using var scope = scopes.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<CrrDb>();
        var attempts = await (
            from attempt in db.Set<StepAttempt>()
            join step in db.Set<Step>() on attempt.StepId equals step.Id
            where attempt.EndedAs == StepState.Held || attempt.EndedAs == StepState.Failed
            orderby attempt.StartedAt, attempt.StepId, attempt.Number
            select new
            {
                step.Process,
                step.Name,
                attempt.EndedAs,
                attempt.Log,
                step.Outcome,
                step.Desk,
            }
        ).ToListAsync();
        var pending = await PendingSteps.ReadAsync(db);
        return
        [
            // A task is meant to wait for a person.
            .. attempts
                .Where(each => each.Desk?.Kind != DeskStepKind.Task)
                .Select(each =>
                    each.EndedAs == StepState.Held
                        ? new Stop(each.Process, each.Name, StopKind.Hold, OnOneLine(each.Log))
                        : new Stop(each.Process, each.Name, StopKind.Fail, OnOneLine(each.Outcome))
                )
                .Distinct(),
            .. pending
                .Steps.Where(step => step.State == StepState.Waiting)
                .GroupBy(step => step.Process)
                .Select(steps => new Stop(
                    steps.Key,
                    steps.First().Name,
                    StopKind.Blocked,
                    $"It and {steps.DistinctBy(step => step.Name).Count() - 1} later steps were not rehearsed: they wait for {pending.Upstream(steps.First()).Intersect(pending.Stuck).FirstOrDefault()?.Title}."
                )),
        ];

        static string OnOneLine(string text) => text.ReplaceLineEndings(" ");
    }
}
