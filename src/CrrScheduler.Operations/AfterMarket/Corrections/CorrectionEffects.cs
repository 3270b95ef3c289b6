using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.SetAsides;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>What follows a published correction outside the ledger: the limits and set-asides that rest on it, and its notices.</summary>
internal sealed class CorrectionEffects(
    CrrDb db,
    CrrLedger ledger,
    TierLimits limits,
    SetAsideDesk setAsides,
    ModelReissues reissues,
    StaleMarks marks,
    CorrectionNotices notices,
    MigrationReviser migrations
)
{
    /// <summary>The present rows of the changes' causes.</summary>
    public async Task<ILookup<string, Crr>> RowsOfAsync(List<LedgerChange> changes)
    {
        var causes = changes.ConvertAll(change => change.Cause);
        return (await ledger.BeforeEndings().Where(entry => causes.Contains(entry.Cause)).ToListAsync()).ToLookup(
            entry => entry.Cause,
            entry => entry.Crr
        );
    }

    /// <inheritdoc cref="MigrationReviser.KeepAsync"/>
    public Task<Dictionary<string, List<LoadLoss>>> KeepInputsAsync(Study study, string actor) =>
        migrations.KeepAsync(study, actor);

    public async Task ApplyAsync(
        Study study,
        List<LedgerChange> changes,
        ILookup<string, Crr> before,
        Dictionary<string, List<LoadLoss>> losses
    )
    {
        var history = await ledger.HistoryAsync(
            new Term(
                Term.OfYear((study.Migration?.Effective.Year ?? study.Market.Process.Year) - 1).Start,
                LocalDate.MaxIsoValue
            )
        );
        foreach (
            var batch in history
                .Batches.SkipWhile(batch => batch.Cause != changes[0].Cause)
                .Where(batch => batch.Kind == CauseKind.Market)
        )
        {
            var market = MarketName.Parse(batch.Cause);
            // A tier that was skipped has no limits, and perhaps no model yet.
            if (
                market.Kind == MarketKind.Allocation
                && study.Reaches(market)
                && await db.Set<ClearingRun>().AnyAsync(run => run.Market == market)
            )
                await limits.ReplaceAsync(market, await limits.AsTheyStandAsync(market, batch, history));
            if (study.OnReissuedModel && market.Process == study.Market.Process)
                await marks.ClearAsync(StaleKind.Awards, batch.Cause);
        }

        await SetAsidesAsync(study, history);
        await migrations.SendStatementsAsync(changes, history, losses);
        foreach (var change in changes)
            await notices.SendAsync(study, change, [.. before[change.Cause]]);
    }

    /// <summary>Those that a replayed tier was cleared on, and those that are published for a tier still to open.</summary>
    private async Task SetAsidesAsync(Study study, LedgerHistory history)
    {
        var processes = await db.Set<Step>()
            .Where(step => step.Name == Steps.SetAside && step.State == StepState.Succeeded)
            .Select(step => step.Process)
            .ToListAsync();
        foreach (var process in processes)
        {
            if ((await PlannedMarkets.ReadAsync(db, process)).WithSetAsides is not { } tier || !study.Reaches(tier))
                continue;
            var isToCome = history.Find(tier.ToString()) is null;
            var corrected = isToCome
                ? await setAsides.WorkOutAsync(tier.Process)
                :
                [
                    .. study.Outcome.SetAsides.Where(each =>
                        each.Period.Year == tier.Process.Year
                        && (
                            tier.Process.IsAnnual
                                ? each.Period.Kind == PeriodKind.Season
                                : each.Period == MarketPeriod.Month(tier.Process.Year, tier.Process.Term.Start.Month)
                        )
                    ),
                ];
            if (
                corrected.Count > 0
                && await setAsides.PublishAsync(
                    corrected,
                    $"{tier.Process}/{Steps.SetAside}/{history.NextNumber}",
                    $"{tier.Process.Title}: set-asides are corrected"
                )
                && isToCome
                && !tier.Process.IsAnnual
            )
                await reissues.ReleaseCopyAsync(tier.Process);
        }
    }
}
