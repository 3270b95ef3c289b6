using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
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
    LaterGridChanges gridChanges,
    MarketReviser reviser
)
{
    /// <summary>Publishes every market that the correction changes, together. The earlier revisions stay readable.</summary>
    public Task PublishAsync(Guid id, string actor) =>
        db.WithMarketLockAsync(async () =>
        {
            var study = await db.Set<Study>()
                .SingleOrDefaultAsync(each => each.Id == id && each.Kind == StudyKind.Correction)
                ?? throw new BadInputException(
                    FaultCodes.NothingToChange,
                    $"correction {id}",
                    "there is no such correction"
                );
            if (await ObjectionAsync(study) is { } objection)
                throw new BadInputException($"correction of {study.Market.Title}", objection);

            foreach (var market in study.Outcome.Clearings.GroupBy(clearing => clearing.After.Market))
                await reviser.ReviseAsync(market.Key, [.. market], new Decision(actor, study.About));
            study.State = StudyState.Published;
        });

    private async Task<string?> ObjectionAsync(Study study)
    {
        if (study.State != StudyState.Done)
            return study.State == StudyState.Published ? "it is already published" : "it has not been worked out";
        if (study.Outcome.Clearings.Count == 0)
            return "it changes nothing";
        if (study.Outcome.LedgerMark != await db.Set<Publication>().CountAsync())
            return "CRRs have been issued since it was worked out; request it again";

        // Orders in a market under way were checked against the holdings that this would change.
        foreach (var window in (await windows.AllAsync()).Where(window => window.HasOpened))
        {
            if (
                MarketSteps.MarketOf(window.Process, window.Name) is { } later
                && CorrectionCascade.MayRestOn(later, study.Market)
                && await cleared.PublicationAsync(later) is null
            )
            {
                return $"{later.Title} is under way; once its results are published, "
                    + "request the correction again and it will cover them too";
            }
        }

        return await gridChanges.ObjectionAsync(study.Outcome.Clearings);
    }
}
