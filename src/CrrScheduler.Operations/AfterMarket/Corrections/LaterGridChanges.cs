using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>What the upgrades and retirements since a market forbid its correction.</summary>
internal sealed class LaterGridChanges(CrrDb db, ClearedMarkets cleared, ReleasedModels released)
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

    /// <summary>A new award at a retired node would stay there for the months whose CRRs have moved already.</summary>
    public async Task<string?> ObjectionAsync(IEnumerable<StudiedClearing> clearings)
    {
        var months = await db.Set<Step>()
            .Where(step => step.Name == Steps.GridChanges && step.State == StepState.Succeeded)
            .Select(step => step.Process)
            .ToListAsync();
        if (months.Count == 0)
            return null;
        var moved = await NodeReplacements.ReadAsync(db);
        var lastMoved = months.Max(month => month.Term.End);
        foreach (var clearing in clearings)
        {
            foreach (
                var crr in (await cleared.CrrsAsync(clearing.After)).Except(await cleared.CrrsAsync(clearing.Before!))
            )
            {
                if (RetiredEndOf(crr) is { } node)
                    return $"it would issue {crr.Id} at {node}, which has retired since";
            }
        }

        return null;

        string? RetiredEndOf(Crr crr) =>
            crr.Term.Start > lastMoved
                ? null
                : Array.Find([crr.Source, crr.Sink], end =>
                    moved.IsRetiredOn(end, LocalDate.Min(crr.Term.End, lastMoved))
                );
    }
}
