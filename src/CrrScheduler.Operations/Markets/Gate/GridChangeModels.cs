using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Gate;

/// <summary>The grid that an upgrade or a retirement left.</summary>
internal sealed class GridChangeModels(CrrDb db, FileStore files, MarketInputs inputs)
{
    /// <summary>The capacity on which upgrades are run and moved CRRs are retested.</summary>
    public static NetworkModel Offered(NetworkModel basis, MarketRules rules) =>
        basis with
        {
            CapacityFactor = (double)rules.Merchant.Capacity,
            BranchFactor = (double)(1 - rules.Capacity.BranchMargin),
            InterfaceFactor = (double)(1 - rules.Capacity.InterfaceMargin),
        };

    /// <summary>The upgrades, and the retirements with which the grid changed too. The rules move CRRs whole in any other.</summary>
    public async Task<List<IssuedBatch>> NewGridsAsync(IEnumerable<IssuedBatch> batches)
    {
        var retested = await db.Set<RetiredNode>()
            .Where(node => node.Retested)
            .Select(node => node.Effective)
            .ToListAsync();
        return
        [
            .. batches.Where(batch =>
                batch.Kind == CauseKind.Merchant
                || (batch.Kind == CauseKind.Retirement && retested.Exists(day => day <= batch.FirstDay))
            ),
        ];
    }

    public async Task<NetworkModel> OfAsync(IssuedBatch change)
    {
        if (change.Model is { } stored)
            return await files.ReadAsync(stored, ModelFiles.Read);

        // Release 0.1.0 did not record it, but kept each base model.
        return Offered(await inputs.ModelAsync(change.At), await inputs.RulesAsync(change.At));
    }
}
