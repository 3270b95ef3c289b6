using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;

namespace CrrScheduler.Operations.AfterMarket.Trades;

/// <summary>Moves the CRRs of a trade that both sides have confirmed.</summary>
internal sealed class TradeCompletion(CrrLedger ledger, BulletinBoard board, CreditCalls calls)
{
    public async Task CompleteAsync(Trade trade, string actor)
    {
        await ledger.IssueAsync(trade.Id, trade.Lot.Transfer(trade.Id, trade.Seller, trade.Buyer), actor);

        await board.MeetAsync(trade);
        await calls.ReviewAsync(trade.Seller);
        await calls.ReviewAsync(trade.Buyer);
    }
}
