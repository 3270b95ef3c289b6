using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Eligibility;

internal sealed class LsesRequirement(AwaitedLoad load) : StepRequirement
{
    public override string Check => "participants";

    public override string Title => "Load-serving entities";

    public override bool IsMarketWide => true;

    public override bool IsOf(Step step) => step.Name == LoadDesk.WindowOf(step.Process) || step.IsTierOpening();

    public override async Task<Finding> CheckAsync(Step step) =>
        await load.ExpectedAsync(step.Process) is [_, ..] lses
            ? new($"Registered LSEs with load: {lses.Count}.")
            : new(
                "No LSE with a LAP is registered, so nobody can submit load or nominate.",
                new("Add participants", "/operator/participants")
            )
            {
                Holds = true,
            };
}

/// <summary>An LSE without load has no limits, and loses the whole process once the first tier opens.</summary>
internal sealed class LoadRequirement(CrrDb db, AwaitedLoad load, MarketInputs inputs) : StepRequirement
{
    public override string Check => "load";

    public override string Title => "LSEs' load";

    public override bool IsOf(Step step) => step.Name == Steps.Eligibility || step.IsTierOpening();

    public override async Task<Finding> CheckAsync(Step step)
    {
        var process = step.Process;
        var what = AwaitedLoad.WordFor(process);
        var cure = new Cure("Enter load", $"/operator/eligibility/load/{process}");
        if (await load.MissingAsync(process) is not [_, ..] missing)
            return new($"No registered LSE lacks its {what}.");
        var without = $"No {what} from {Names.Some(missing)}.";
        if (step.Name == Steps.Eligibility)
        {
            var window = (await db.PartsAsync(process, LoadDesk.WindowOf(process))).ToDictionary(part => part.Part);
            if (window.GetValueOrDefault(Window.OpenPart) is not { State: StepState.Succeeded })
                return new($"The window for the {what} has not opened yet.");
            var closing = window[Window.ClosePart];
            var closes = (await inputs.CalendarAsync()).Format(closing.DueAt);
            return new(
                $"{without} The window {(closing.State == StepState.Succeeded ? "closed" : "closes")} on {closes}.",
                cure
            )
            {
                Holds = true,
            };
        }
        if (!await db.Set<LimitSheet>().AnyAsync(sheet => sheet.Process == process && sheet.Step == Steps.Eligibility))
            return new($"No LSE has an eligible quantity, so nobody can nominate. {without}", cure) { Holds = true };
        if (await db.HasOpenedTierAsync(process))
            return new($"{without} A tier has opened, so that stands.");
        return (await db.PartsAsync(process, Steps.Eligibility)).SingleOrDefault()?.GoAheadBy is { } decider
            ? new($"{without} {decider} went ahead without it.")
            : new($"{without} Enter it before the first tier opens, or they cannot nominate at all.", cure);
    }
}

/// <summary>The first tier takes only renewals, or in a market's first year only verified sources.</summary>
internal sealed class FirstTierRequirement(CrrDb db, MarketInputs inputs, CrrLedger ledger, VerifiedSources sources)
    : StepRequirement
{
    public override string Check => "tier-1-sources";

    public override string Title => "Sources for tier 1";

    public override bool IsOf(Step step) => step.Name == Steps.Tier1Window;

    public override async Task<Finding> CheckAsync(Step step)
    {
        var process = step.Process;
        var year = process.Year;
        if ((await inputs.RulesAsync()).FirstYear.Year == year)
        {
            // Each LSE also has its share of the interties, for which it shows nothing.
            var hasInterties =
                await inputs.CurrentAsync(InputKind.NetworkModel) is not null
                && (await inputs.ModelAsync()).Interfaces.Any(limit => limit.Type == InterfaceType.Intertie);
            return (await sources.AllAsync()).Exists(source =>
                new Term(source.FirstDay, source.LastDay).Overlaps(process.Term)
            )
                ? new("Verified sources are listed.")
                : new(
                    $"{year} is the market's first year, whose early tiers take verified sources, and none is listed for the term.",
                    new("Load verified sources", "/operator/eligibility/sources")
                )
                {
                    Holds = !hasInterties,
                };
        }
        if (!process.IsAnnual)
            return new("Any source may be nominated.");
        var before = ProcessId.Annual(year - 1);
        var lastYear = Term.OfYear(year - 1);
        return
            await ledger
                .NotEndedBefore(lastYear.Start)
                .AnyAsync(entry =>
                    entry.FirstDay <= lastYear.End
                    && (entry.Origin == Origin.Seasonal || entry.Origin == Origin.LongTerm)
                )
            || await db.Set<Step>().AnyAsync(other => other.Process == before && other.State != StepState.Succeeded)
            ? new($"It renews the awards for {year - 1}.")
            : new(
                $"The ledger has no awards for {year - 1} to renew, so nobody can nominate. Import them, or set firstYear.year to {year} and load the verified sources.",
                new("Set the first year", "/operator/settings")
            )
            {
                Holds = true,
            };
    }
}
