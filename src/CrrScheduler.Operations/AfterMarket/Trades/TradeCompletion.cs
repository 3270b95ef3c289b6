using System.Globalization;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Trades;

/// <summary>Moves the CRRs of a trade that both sides have confirmed.</summary>
internal sealed class TradeCompletion(CrrDb db, LedgerGate gate, BulletinBoard board, CreditCalls calls)
{
    /// <summary>The proposer's next number. An import may have brought the CRRs of trades that are not recorded here.</summary>
    public async Task<string> NextIdAsync(string proposer)
    {
        var stem = $"{Causes.Trade}{proposer}_";
        var taken = await db.Set<Trade>()
            .Select(trade => trade.Id)
            .Where(id => id.StartsWith(stem))
            .Concat(
                db.Set<LedgerEntry>()
                    .Where(entry => entry.Origin == Origin.Trade && entry.Id.StartsWith(stem))
                    .Select(entry => entry.Id)
            )
            .ToListAsync();
        var last = taken
            .Select(id =>
                int.TryParse(id[stem.Length..].Split(':')[0], CultureInfo.InvariantCulture, out var number) ? number : 0
            )
            .DefaultIfEmpty()
            .Max();
        return $"{stem}{last + 1}";
    }

    public async Task CompleteAsync(Trade trade, string actor)
    {
        await gate.WriteAsync(
            new LedgerChange(trade.Id, trade.Lot.Transfer(trade.Id, trade.Seller, trade.Buyer), actor)
        );

        await board.MeetAsync(trade);
        await calls.ReviewAsync(trade.Seller);
        await calls.ReviewAsync(trade.Buyer);
    }
}
