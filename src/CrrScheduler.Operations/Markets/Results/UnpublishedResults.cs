using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Results;

internal static class UnpublishedResults
{
    /// <summary>Forgets the clearings of a market that was never published, and any approval of them.</summary>
    public static async Task DiscardResultsAsync(this CrrDb db, MarketName market)
    {
        await db.Set<Approval>().Where(approval => approval.Market == market).ExecuteDeleteAsync();
        await db.Set<ClearingRun>().Where(run => run.Market == market).ExecuteDeleteAsync();
    }
}
