using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Screenings;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;

namespace CrrScheduler.Operations.Markets.Publishing;

/// <summary>Finds the unpublished results whose inputs have changed, and has them cleared again while there is time.</summary>
internal sealed class StaleResults(
    CrrDb db,
    ClearedMarkets cleared,
    MarketCases cases,
    IOrderScreening screening,
    PresentInputs present,
    StaleMarks marks,
    IMemoryCache cache,
    WorkflowSignal signal
)
{
    /// <returns>Whether any market is cleared again.</returns>
    public async Task<bool> ClearAgainAsync()
    {
        var any = false;
        foreach (var market in await UnpublishedAsync())
        {
            // Nearly always nothing is stale, and then no lock is taken.
            var results = Step.KeyOf(market.Process, market.ResultsStep);
            var isHeld = await db.Set<Step>().AnyAsync(step => step.Id == results && step.Hold == HoldKind.Stale);
            if (isHeld || await WhyAsync(market, asOfToday: false) is not null)
                any |= await db.WithMarketLockAsync(() => ClearAgainAsync(market));
        }

        if (any)
            signal.Wake();
        return any;
    }

    /// <summary>Why a market's clearings could no longer be made as they are, or null.</summary>
    /// <param name="asOfToday">Also looks again where only the day has changed.</param>
    public async Task<string?> WhyAsync(MarketName market, bool asOfToday)
    {
        var runs = await cleared.RunsAsync(market);
        var now = await present.ReadAsync();
        if (runs.TrueForAll(run => asOfToday ? run.Summary.Inputs == now : run.Summary.Inputs?.Hash == now.Hash))
            return null;

        var key = (nameof(StaleResults), now, string.Concat(runs.Select(run => run.Case)));
        if (!asOfToday && cache.TryGetValue(key, out _))
            return null;

        foreach (var run in runs)
        {
            var frozen = await cleared.CaseAsync(run);
            if (
                !GridLoading.Same(
                    frozen.Fixed,
                    await cases.FixedAsync(market, run.Period, run.Tou, years: frozen.Years)
                )
            )
                return "The fixed CRRs have changed since it cleared.";
        }

        var model = (await cleared.CaseAsync(runs[0])).Model;
        if (
            (await screening.ScreenAsync(market, model, await cleared.OrdersAsync(runs), hasPassed: true)).Cuts
            is [var cut, ..]
        )
            return $"An order no longer passes screening. {cut}";

        cache.Set(key, true, TimeSpan.FromHours(1));
        return null;
    }

    private async Task<List<MarketName>> UnpublishedAsync()
    {
        var results = await db.Set<Step>()
            .AsNoTracking()
            .Where(step => step.State != StepState.Succeeded)
            .Select(step => step.Id)
            .ToListAsync();
        var markets = await db.Set<ClearingRun>().Select(run => run.Market).Distinct().ToListAsync();
        return
        [
            .. markets
                .Where(market => results.Contains(Step.KeyOf(market.Process, market.ResultsStep)))
                .OrderBy(market => market.ToString(), StringComparer.Ordinal),
        ];
    }

    private async Task<bool> ClearAgainAsync(MarketName market)
    {
        var results = (await db.PartsAsync(market.Process, market.ResultsStep)).Single();
        if (results.State == StepState.Succeeded)
            return false;

        await db.AllowLongWorkAsync();
        if (await WhyAsync(market, asOfToday: true) is { } why)
        {
            await db.ClearAgainAsync(market);
            await marks.MarkAsync(
                StaleKind.Results,
                market.ToString(),
                $"{market.Title} is cleared again, and any approval is void. {why}"
            );
            return true;
        }

        // What made them stale has been put right since.
        if (results.Hold != HoldKind.Stale)
            return false;
        results.Reset();
        return true;
    }
}
