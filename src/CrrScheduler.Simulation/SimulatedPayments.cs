using CrrScheduler.Market.Money;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Simulation;

/// <summary>
/// Simulated holders pay their statements at once, and are paid. One whose collateral or payments an operator has made an entry
/// in is left to that operator.
/// </summary>
internal sealed class SimulatedPayments(CrrDb db, MoneyAccounts accounts, PaymentDesk desk)
{
    private static readonly Decision Simulated = new(SimulationState.Actor, "Simulated payment");

    public async Task PayAsync()
    {
        if ((await DueAsync()).Count == 0)
            return;
        await db.WithMarketLockAsync(async () =>
        {
            // Read again: another process may have paid meanwhile.
            foreach (var payment in await DueAsync())
            {
                var earlier = await db.Set<Booking>()
                    .CountAsync(each => each.Kind == BookingKind.Payment && each.Subject == payment.Holder);
                await desk.RecordAsync(payment, $"SIMULATED-{earlier + 1}", Simulated);
            }
        });
    }

    private async Task<List<Remittance>> DueAsync()
    {
        var open = (await accounts.BalancesAsync()).FindAll(balance => balance.DueFromHolder + balance.DueToHolder > 0);
        if (open.Count == 0)
            return [];

        var simulated = await db.Set<CollateralEntry>()
            .Where(entry => entry.By == SimulationState.Actor)
            .Select(entry => entry.Participant)
            .ToHashSetAsync();
        string[] automatic = [SimulationState.Actor, AuditLog.System];
        simulated.ExceptWith(
            await db.Set<CollateralEntry>()
                .Where(entry => !automatic.Contains(entry.By))
                .Select(entry => entry.Participant)
                .ToListAsync()
        );
        simulated.ExceptWith(
            await db.Set<Booking>()
                .Where(booking => !automatic.Contains(booking.By))
                .Select(booking => booking.Subject)
                .ToListAsync()
        );
        return
        [
            .. from balance in open
            where simulated.Contains(balance.Participant)
            from payment in new Remittance[]
            {
                new(balance.Participant, PaymentDirection.Received, balance.DueFromHolder),
                new(balance.Participant, PaymentDirection.PaidOut, balance.DueToHolder),
            }
            where payment.Dollars > 0
            select payment,
        ];
    }
}
