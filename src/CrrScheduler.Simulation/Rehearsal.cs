using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Simulation;

/// <summary>A scenario run to its end through the real workflow, and written out for anyone to check.</summary>
internal sealed class Rehearsal(IServiceScopeFactory scopes, SimulatedTime time)
{
    public async Task SetUpAsync(Scenario scenario)
    {
        await using var scope = scopes.CreateAsyncScope();
        await scope.ServiceProvider.GetRequiredService<SimulationSetUp>().SetUpAsync(scenario);
    }

    /// <summary>A simulated operator ticks the desk's own tasks off as they fall due, and goes ahead without an awaited input.</summary>
    /// <returns>The steps that stopped it, if any.</returns>
    public async Task<IReadOnlyList<Step>> RunAsync(CancellationToken cancel)
    {
        while (true)
        {
            var stuck = await time.RunAsync(until: null, cancel);
            if (stuck.FirstOrDefault(step => step.Hold is HoldKind.Task or HoldKind.MissingInput) is not { } own)
                return stuck;

            const string Note = "Simulated, in a rehearsal";
            await using var scope = scopes.CreateAsyncScope();
            var services = scope.ServiceProvider;
            if (own.Hold == HoldKind.Task)
                await services
                    .GetRequiredService<TaskDesk>()
                    .TickAsync(own.Id, SimulationState.Actor, role: null, Note);
            else
                await services
                    .GetRequiredService<StepControl>()
                    .GoAheadAsync(own.Id, new Decision(SimulationState.Actor, Note));
        }
    }

    public async Task ExportAsync(string folder)
    {
        await using var scope = scopes.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<CrrDb>();
        var cleared = scope.ServiceProvider.GetRequiredService<ClearedMarkets>();
        var steps = await db.Set<Step>().AsNoTracking().ToListAsync();
        foreach (var market in await cleared.MarketsAsync(steps.Select(step => step.Process).Distinct()))
        {
            foreach (var run in await cleared.PublishedAsync(market))
                await cleared.ExportAsync(run, Path.Combine(folder, market.ToString(), run.Slot));
        }

        var holdings = await CrrLedger.CrrsAsync(scope.ServiceProvider.GetRequiredService<CrrLedger>().Entries());
        var calendar = await scope.ServiceProvider.GetRequiredService<MarketInputs>().CalendarAsync();
        new FileSet([
            new("holdings.csv", CsvFile.Write(HoldingsFile.TableFor(calendar, holdings))),
            new("steps.csv", CsvFile.Write(StepTable(steps))),
        ]).WriteTo(folder);
    }

    /// <summary>A row for each calendar step, in the state of its first unfinished part.</summary>
    private static Table StepTable(IEnumerable<Step> steps) =>
        Table.Of(
            "process,step,state,attempts",
            steps
                .OrderBy(step => step.Process.ToString(), StringComparer.Ordinal)
                .ThenBy(step => step.PlannedAt)
                .ThenBy(step => step.Id, StringComparer.Ordinal)
                .GroupBy(step => (step.Process, step.Name)),
            parts =>
                [
                    parts.Key.Process,
                    parts.Key.Name,
                    parts.FirstOrDefault(part => part.State != StepState.Succeeded)?.State ?? StepState.Succeeded,
                    parts.Max(part => part.Attempts),
                ]
        );
}
