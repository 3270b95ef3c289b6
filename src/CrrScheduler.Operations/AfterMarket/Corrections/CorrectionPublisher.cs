using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>Publishes a correction that has been worked out, if it still holds.</summary>
internal sealed class CorrectionPublisher(
    CrrDb db,
    ClearedMarkets cleared,
    MarketWindows windows,
    RevisedRows rows,
    LedgerGate gate,
    AcceptedBreaches accepted,
    LaterGridChanges gridChanges,
    CorrectionEffects effects
)
{
    /// <summary>Publishes every cause that the correction changes, together. The earlier revisions stay readable.</summary>
    /// <param name="overrideReason">Why the findings of its preview are accepted. Without one, they refuse it.</param>
    public Task PublishAsync(Guid id, string actor, string? overrideReason = null) =>
        db.WithMarketLockAsync(async () =>
        {
            var study = await db.Set<Study>()
                .SingleOrDefaultAsync(each => each.Id == id && each.Kind == StudyKind.Correction)
                ?? throw new BadInputException(
                    FaultCodes.NothingToChange,
                    $"correction {id}",
                    "there is no such correction"
                );
            await RefuseIfUnfitAsync(study);
            if (!string.IsNullOrWhiteSpace(overrideReason))
                await accepted.AcceptAsync(study.Outcome.Findings, token: null, new Decision(actor, overrideReason));

            var changes = await ChangesAsync(study, actor);
            var before = await effects.RowsOfAsync(changes);
            var losses = await effects.KeepInputsAsync(study, actor);
            await gate.WriteAsync(changes);
            await gridChanges.RefuseAtRetiredNodesAsync(
                study,
                [.. changes.SelectMany(change => change.Crrs.Except(before[change.Cause]))]
            );
            await effects.ApplyAsync(study, changes, before, losses);
            study.State = StudyState.Published;
        });

    private async Task RefuseIfUnfitAsync(Study study)
    {
        var place = $"correction of {study.Title}";
        if (study.State != StudyState.Done)
            throw study.State == StudyState.Published
                ? new BadInputException(FaultCodes.AlreadyDone, place, "it is already published")
                : new BadInputException(FaultCodes.WrongState, place, "it has not been worked out");
        if (!study.Outcome.ChangesLedger)
            throw new BadInputException(FaultCodes.NothingToChange, place, "it changes nothing");
        if (study.Outcome.LedgerMark != await db.Set<Publication>().CountAsync())
            throw new BadInputException(
                FaultCodes.StalePreview,
                place,
                "CRRs have been issued since it was worked out; request it again"
            );

        // A limit does not change under an open window.
        foreach (var window in (await windows.AllAsync()).Where(window => window.HasOpened))
        {
            if (
                MarketSteps.MarketOf(window.Process, window.Name) is { } later
                && study.Reaches(later)
                && await cleared.PublicationAsync(later) is null
            )
                throw new BadInputException(
                    FaultCodes.WrongState,
                    place,
                    $"{later.Title} is under way; once its results are published, request the correction again and it will cover them too"
                );
        }
    }

    /// <summary>In the order of the causes' first publication.</summary>
    private async Task<List<LedgerChange>> ChangesAsync(Study study, string actor)
    {
        var changes = new List<LedgerChange>();
        foreach (
            var market in study.Outcome.Clearings.GroupBy(clearing => clearing.After.Market, clearing => clearing.After)
        )
            changes.Add(
                new LedgerChange(market.Key.ToString(), await cleared.CrrsAsync(market), actor)
                {
                    Clearings = [.. market],
                }
            );
        foreach (var revised in study.Outcome.Revised)
            changes.Add(await rows.ReadAsync(revised));

        var causes = changes.ConvertAll(change => change.Cause);
        var links = (
            await db.Set<LedgerLink>().AsNoTracking().Where(link => causes.Contains(link.Cause)).ToListAsync()
        ).ToLookup(link => link.Cause);
        return
        [
            .. changes
                .OrderBy(change => links[change.Cause].Min(link => link.Number))
                .Select(change =>
                    change with
                    {
                        ApprovedBy = actor,
                        Reason = study.About,
                        Revision = links[change.Cause].Max(link => link.Revision) + 1,
                    }
                ),
        ];
    }
}
