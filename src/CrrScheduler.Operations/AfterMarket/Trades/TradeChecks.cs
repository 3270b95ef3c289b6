using CrrScheduler.Market;
using CrrScheduler.Market.Credit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Trades;

internal sealed class TradeChecks(Roster roster, TradeLots lots, CreditPositions credit)
{
    public Task<LocalDate> TodayAsync() => credit.TodayAsync();

    /// <summary>What keeps one side from the trade.</summary>
    public async Task<List<Fault>> FaultsAsync(Trade trade, string side)
    {
        if (!(await roster.GetAsync(side)).Registered)
            return [new Fault(side, "only registered holders trade")];
        if (side == trade.Buyer && (await credit.StandingAsync(side)).Exclusion is { } exclusion)
            return [new Fault("credit", $"{side} {exclusion}")];
        if (side == trade.Seller && await lots.ObstacleAsync(side, trade.Lot) is { } obstacle)
            return [new Fault("mw", obstacle)];

        // The CRR's revenue is set against the debt, so it must not be given away from under it.
        if (
            side == trade.Seller
            && await credit.PositionAsync(side) is { Available: < 0 } position
            && position.Owed - Math.Min(position.Collateral, 0) is > 0 and var owed
        )
            return
            [
                new Fault(
                    "credit",
                    $"{side} owes {Dollars.Format(owed)}, and cannot sell until its collateral covers that"
                ),
            ];

        var own = trade.Lot.Transfer(trade.Id, trade.Seller, trade.Buyer).Where(crr => crr.Holder == side);
        return await credit.ShortfallWithAsync(side, [.. own]) is > 0 and var shortfall
            ?
            [
                new Fault(
                    "credit",
                    $"short by {Dollars.Format(shortfall)}: "
                        + $"the trade raises {side}'s holding requirement by more than its free credit"
                ),
            ]
            : [];
    }
}
