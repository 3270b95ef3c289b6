using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Simulation.Demonstration;

/// <param name="KeptBack">The next step, where the clock stayed because that step waits for a person.</param>
/// <param name="Waiting">Steps that are failed or held: all of them, or only those that keep the next step back.</param>
internal sealed record Skip(IReadOnlyList<Step> Done, Step? KeptBack, IReadOnlyList<Step> Waiting);

/// <summary>Moves a simulated market to its next event at a visitor's wish.</summary>
internal sealed class DemoClock(
    CrrDb db,
    SimulatedTime time,
    MarketInputs inputs,
    Planner planner,
    AuditLog audit,
    IClock clock
)
{
    /// <summary>Never skips to a step that a failed or held one keeps back: its window would be lost.</summary>
    public async Task<Skip> SkipAsync(string actor, CancellationToken cancel)
    {
        await PlanAheadAsync();
        var before = await time.SettleAsync(cancel);
        if (before.NextDueAfter(clock.GetCurrentInstant()) is not { } next)
            return new Skip([], null, [.. before.Stuck]);

        foreach (var step in before.Steps.Where(step => step.DueAt == next))
        {
            if (before.Upstream(step).Intersect(before.Stuck).ToList() is [_, ..] obstacles)
                return new Skip([], step, obstacles);
        }

        // The clock also stops for reminders, which are not events.
        while (clock.GetCurrentInstant() < next)
            await time.SkipAsync(next, cancel);
        var after = await time.SettleAsync(cancel);
        var calendar = await inputs.CalendarAsync();
        await db.WithMarketLockAsync(() =>
        {
            audit.Record(actor, "skip", "clock", $"to {calendar.Format(next)}");
            return Task.CompletedTask;
        });
        return new Skip(
            [.. before.Steps.ExceptBy(after.Steps.Select(step => step.Id), step => step.Id)],
            null,
            [.. after.Stuck]
        );
    }

    /// <summary>Only after the latest of each kind: a simulation leaves out the processes before its first.</summary>
    public async Task PlanAheadAsync()
    {
        var calendar = await inputs.CalendarAsync();
        var horizon = clock.GetCurrentInstant() + Duration.FromDays((await inputs.SettingsAsync()).PlanAheadDays);
        foreach (
            var kind in (await db.Set<MarketProcess>().Select(process => process.Id).ToListAsync()).GroupBy(id =>
                id.Kind
            )
        )
        {
            if (!calendar.Has(kind.Key))
                continue;
            var latest = kind.MaxBy(each => each.Term.Start);
            for (var id = latest.Next; calendar.Plan(id).Min(step => step.Start) <= horizon; id = id.Next)
                await planner.PlanAsync(id);
        }
    }
}
