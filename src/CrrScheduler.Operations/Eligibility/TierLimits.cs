using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Eligibility;

/// <summary>What each LSE may nominate. A limit is fixed when its window opens.</summary>
public sealed class TierLimits(CrrDb db, MarketInputs inputs, CrrLedger ledger)
{
    public Task<IReadOnlyList<TierLimit>> OfAsync(MarketName tier, string participant) => SheetAsync(tier.Process, tier.WindowStep, participant);

    public Task<IReadOnlyList<TierLimit>> EligibleAsync(ProcessId process, string participant) =>
        SheetAsync(process, Steps.Eligibility, participant);

    internal async Task FixAsync(MarketName tier)
    {
        var month = await MonthAsync(tier.Process);
        var eligible = await db.Set<LimitSheet>().AsNoTracking()
            .Where(sheet => sheet.Process == tier.Process && sheet.Step == Steps.Eligibility).ToListAsync();
        db.AddRange(eligible.Select(sheet => sheet with
        {
            Step = tier.WindowStep,
            Limits = [.. sheet.Limits.Select(limit => tier.Stage == Stage.Tier1 ? month.Tier1(limit) : month.Tier2(limit))],
        }));
    }

    internal async Task<MonthlyLimits> MonthAsync(ProcessId month) => new(
        (await inputs.CalendarAsync()).PeriodsOf(month)[0], month.Term, await ledger.DuringAsync(month.Term),
        new LocationMap(await inputs.ModelAsync()), await inputs.RulesAsync());

    private async Task<IReadOnlyList<TierLimit>> SheetAsync(ProcessId process, string step, string participant) =>
        (await db.Set<LimitSheet>().AsNoTracking()
            .SingleOrDefaultAsync(sheet => sheet.Process == process && sheet.Step == step && sheet.Participant == participant))?.Limits ?? [];
}
