using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <param name="Step">The next step of its process that needs it.</param>
internal sealed record ReadinessCheck(Step Step, StepRequirement Requirement, Finding Finding)
{
    /// <summary>The same for all checks that one cure meets.</summary>
    public string Cause => Requirement.IsMarketWide ? Requirement.Check : $"{Step.Process}/{Requirement.Check}";

    public string Title => Requirement.IsMarketWide ? Requirement.Title : $"{Step.Process.Title}: {Requirement.Title}";

    public string State => Finding.IsMissing ? "missing" : "ok";
}

/// <summary>What each coming process has and lacks, whether or not a node has planned it yet.</summary>
internal sealed class Readiness(
    CrrDb db,
    Planner planner,
    StepRequirements requirements,
    MarketInputs inputs,
    MarketClock clock
)
{
    /// <summary>By process, and in the order in which they are needed.</summary>
    public async Task<List<ReadinessCheck>> CheckAsync(ProcessId? only = null)
    {
        var calendar = await inputs.CalendarAsync();
        var now = clock.GetCurrentInstant();
        var steps = (await PendingSteps.ReadAsync(db)).Steps;
        // A simulation plans only what it is asked for.
        var unplanned = clock.IsSimulated ? [] : await planner.UnplannedAsync();
        // What an open window needed in order to open, it needs for as long as it is open.
        var open = steps
            .Where(step => step.Part == Window.ClosePart && step.DueAt > now)
            .Select(step => Step.IdOf(step.Process, step.Name, Window.OpenPart))
            .ToList();
        var opened = await db.Set<Step>()
            .AsNoTracking()
            .Where(step => open.Contains(step.Id) && step.State == StepState.Succeeded)
            .ToListAsync();
        var needs =
            from step in steps
                .Concat(opened)
                .Concat(unplanned.SelectMany(process => planner.StepsOf(process, calendar)))
            where only is null || step.Process == only
            orderby step.Process.Term.Start, step.Process.IsAnnual descending, step.DueAt
            from requirement in requirements.Of(step)
            select (Step: step, Requirement: requirement);
        var checks = new List<ReadinessCheck>();
        foreach (var (step, requirement) in needs.DistinctBy(need => (need.Step.Process, need.Requirement)))
            checks.Add(new(step, requirement, await requirement.CheckAsync(step)));
        return checks;
    }

    /// <summary>The checks that are missing, together where one cure meets them, the soonest needed first. The model comes before all: the rest name its locations.</summary>
    public async Task<List<IGrouping<string, ReadinessCheck>>> MissingAsync() =>
        [
            .. (await CheckAsync())
                .Where(check => check.Finding.IsMissing)
                .OrderBy(check => check.Requirement is not ModelRequirement)
                .ThenBy(check => check.Step.DueAt)
                .GroupBy(check => check.Cause),
        ];
}
