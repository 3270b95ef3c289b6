using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Results;

internal static class UnpublishedResults
{
    /// <summary>Forgets the clearings of a market that was never published, and any approval or sign-off of them.</summary>
    public static async Task DiscardResultsAsync(this CrrDb db, MarketName market)
    {
        await db.Set<Approval>().Where(approval => approval.Market == market).ExecuteDeleteAsync();
        var subject = market.ToString();
        await db.Set<Signature>()
            .Where(each => each.Subject == subject && (each.Kind == ActKind.Results || each.Kind == ActKind.Override))
            .ExecuteDeleteAsync();
        await db.Set<ClearingRun>().Where(run => run.Market == market).ExecuteDeleteAsync();
        await db.UntickAfterAsync(market.Process, market.RunStep);
    }

    /// <summary>Discards them, and has the market cleared again. What an operator holds stays held.</summary>
    public static async Task ClearAgainAsync(this CrrDb db, MarketName market)
    {
        await db.DiscardResultsAsync(market);
        List<Step> steps =
        [
            .. await db.PartsAsync(market.Process, market.RunStep),
            .. await db.PartsAsync(market.Process, market.ResultsStep),
        ];
        foreach (var step in steps.Where(step => step.Hold != HoldKind.Operator))
            step.Reset();
    }
}
