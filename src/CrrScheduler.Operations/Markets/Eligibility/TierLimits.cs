using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>What each LSE may nominate. A limit is fixed when its window opens.</summary>
internal sealed class TierLimits(
    CrrDb db,
    MarketInputs inputs,
    CrrLedger ledger,
    ReleasedModels released,
    RenewalDesk renewals,
    VerifiedSources verified
) : IWindowListener
{
    public Task<IReadOnlyList<TierLimit>> OfAsync(MarketName tier, string participant) =>
        SheetAsync(tier.Process, tier.WindowStep, participant);

    public Task<IReadOnlyList<TierLimit>> EligibleAsync(ProcessId process, string participant) =>
        SheetAsync(process, Steps.Eligibility, participant);

    /// <summary>The eligible quantities and then each tier's limits, as far as they are fixed.</summary>
    public async Task<List<LimitSheet>> SheetsAsync(ProcessId process, string? participant = null)
    {
        var order = Steps.Of(process.Kind).Select(step => step.Name).ToList();
        var sheets = await db.Set<LimitSheet>()
            .AsNoTracking()
            .Where(sheet => sheet.Process == process && (participant == null || sheet.Participant == participant))
            .ToListAsync();
        return
        [
            .. sheets
                .OrderBy(sheet => order.IndexOf(sheet.Step))
                .ThenBy(sheet => sheet.Participant, StringComparer.Ordinal),
        ];
    }

    public Task OpeningAsync(Window window) =>
        MarketSteps.MarketOf(window.Process, window.Name) is { Kind: MarketKind.Allocation } tier
            ? FixAsync(tier)
            : Task.CompletedTask;

    internal async Task FixAsync(MarketName tier)
    {
        var process = tier.Process;
        var calendar = await inputs.CalendarAsync();
        var rules = await inputs.RulesAsync();
        var model = await released.ForAsync(process);
        var lastYear = process.Year + (tier.Stage == Stage.LongTerm ? 1 : 0);
        var holdings = await ledger.DuringAsync(
            process.IsAnnual ? process.Term with { End = Term.OfYear(lastYear).End } : process.Term
        );
        var locations = new LocationMap(model);
        var month = new MonthlyLimits(process.Term, holdings, locations, rules);
        var year = new AnnualLimits(calendar, holdings, locations, rules);
        var renewable = tier is { Process.IsAnnual: true, Stage: Stage.Tier1 or Stage.LongTerm }
            ? await renewals.RenewableAsync(process.Year, locations)
            : null;

        var moved = await NodeReplacements.ReadAsync(db);
        var eligible = (await SheetsAsync(process))
            .Where(sheet => sheet.Step == Steps.Eligibility)
            .SelectMany(sheet => sheet.Limits)
            .Select(moved.Widen);
        var limits = new SourceCaps(tier, calendar, model, await verified.AllAsync(), holdings, rules)
            .Apply([.. eligible.Select(InTier)])
            .Select(WithoutRetiredSources);
        db.AddRange(
            limits
                .GroupBy(limit => limit.Participant)
                .Select(lse => new LimitSheet(process, tier.WindowStep, lse.Key, [.. lse]))
        );

        // An older model still has the node, and the awards that moved from it would no longer use up its cap.
        TierLimit WithoutRetiredSources(TierLimit limit) =>
            limit with
            {
                Sources = limit.Sources?.Where(cap => !moved.IsRetiredOn(cap.Source, process.Term.Start)).ToList(),
            };

        TierLimit InTier(TierLimit limit) =>
            (process.IsAnnual, tier.Stage) switch
            {
                (false, Stage.Tier1) => month.Tier1(limit),
                (false, _) => month.Tier2(limit),
                (_, Stage.Tier1) => year.Tier1(limit, renewable!),
                (_, Stage.LongTerm) => year.LongTerm(limit, renewable!),
                (_, Stage.Tier2) => year.Tier2(limit),
                _ => year.Tier3(limit),
            };
    }

    private async Task<IReadOnlyList<TierLimit>> SheetAsync(ProcessId process, string step, string participant) =>
        (
            await db.Set<LimitSheet>()
                .AsNoTracking()
                .SingleOrDefaultAsync(sheet =>
                    sheet.Process == process && sheet.Step == step && sheet.Participant == participant
                )
        )?.Limits
        ?? [];
}
