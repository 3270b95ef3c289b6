using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>What the upgrades and retirements since a market forbid its correction.</summary>
internal sealed class LaterGridChanges(CrrDb db, ClearedMarkets cleared, ReleasedModels released, CrrLedger ledger)
{
    /// <summary>A market is cleared again without the CRRs of later changes, so it must not be given their grid.</summary>
    public async Task RefuseInReissuedModelAsync(ClearingRun run)
    {
        var process = run.Market.Process;
        var cause = run.Market.ToString();
        var release = await released.FindAsync(
            process,
            ReleasedModels.VersionWithOutages(process),
            run.Period,
            run.Tou
        );
        var published = await db.Set<Publication>().Where(each => each.Cause == cause).MinAsync(each => each.At);
        var upgrades = await db.Set<Publication>()
            .Where(each => each.Cause.StartsWith(Causes.Merchant) && each.At >= published && each.At <= release.At)
            .Select(each => each.Cause)
            .ToListAsync();
        var retirements = NodeRetirement
            .BiddableIn((await cleared.CaseAsync(run)).Model)
            .Except(NodeRetirement.BiddableIn(await released.ReadAsync(release)))
            .Intersect((await NodeReplacements.ReadAsync(db)).Retired)
            .Select(node => $"the retirement of {node}");
        BadInputException.ThrowIfAny(
            upgrades
                .Concat(retirements)
                .Select(change => new Fault(
                    run.Market.Title,
                    $"the reissued model has {change}, which came later; edit the frozen cases instead"
                ))
        );
    }

    /// <summary>
    /// A month in which nothing was at a retired node has no move to replay, so a new award there would stay. Call once the
    /// correction is written.
    /// </summary>
    public async Task RefuseAtRetiredNodesAsync(Study study, List<Crr> added)
    {
        var months = await db.Set<Step>()
            .Where(step => step.Name == Steps.GridChanges && step.State == StepState.Succeeded)
            .Select(step => step.Process)
            .ToListAsync();
        var moved = await NodeReplacements.ReadAsync(db);
        var ids = added
            .Where(crr => moved.Of(crr.Source) != crr.Source || moved.Of(crr.Sink) != crr.Sink)
            .Select(crr => crr.Id)
            .ToList();
        BadInputException.ThrowIfAny(
            FaultCodes.WrongState,
            from crr in await CrrLedger.CrrsAsync(ledger.Entries().Where(entry => ids.Contains(entry.Id)))
            from node in new[] { crr.Source, crr.Sink }
            where months.Exists(month => month.Term.Overlaps(crr.Term) && moved.IsRetiredOn(node, month.Term.Start))
            select new Fault(
                $"correction of {study.Title}",
                $"it would issue {crr.Id} at {node}, which has retired since"
            )
        );
    }
}
