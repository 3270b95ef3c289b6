using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Studies;

namespace CrrScheduler.Operations.Edges.Desk;

/// <summary>Cancels a market whose results are out. That is a correction: the same clearings with no orders, and all that follows.</summary>
internal sealed class Annulments(ClearedMarkets cleared, CorrectionDesk corrections)
{
    /// <returns>The correction, which changes nothing until it is published.</returns>
    public async Task<Study> RequestAsync(MarketName market, Decision decision)
    {
        var emptied = new Dictionary<string, MarketCase>();
        foreach (var run in await cleared.PublishedAsync(market))
            emptied[run.Slot] = await cleared.CaseAsync(run) with { Bids = [], Nominations = [] };
        return await corrections.RequestAsync(market, emptied, onReissuedModel: false, decision);
    }
}
