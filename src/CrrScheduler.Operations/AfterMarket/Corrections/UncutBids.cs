using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>A revision's frozen case has sell offers as its correction cut them. The next one may give the MW back.</summary>
internal sealed class UncutBids(CrrDb db, FileStore files, ClearedMarkets cleared)
{
    /// <summary>The run's case, with its bids as they were submitted, or as an operator last corrected them.</summary>
    public async Task<MarketCase> CaseAsync(ClearingRun run)
    {
        var frozen = await cleared.CaseAsync(run);
        if (frozen.Kind != MarketKind.Auction || run.Revision == 1)
            return frozen;
        var corrections = await db.Set<Study>()
            .AsNoTracking()
            .Where(study => study.Market == run.Market && study.State == StudyState.Published)
            .ToListAsync();
        var folder = corrections
            .Where(study => study.Cases.ContainsKey(run.Slot))
            .MaxBy(study => study.Outcome.LedgerMark)
            ?.Cases[run.Slot]
            ?? (await cleared.RunsAsync(run.Market)).Single(first => first.Slot == run.Slot).Case;
        return frozen with { Bids = (await files.ReadAsync(folder, CaseFiles.Read)).Bids };
    }
}
