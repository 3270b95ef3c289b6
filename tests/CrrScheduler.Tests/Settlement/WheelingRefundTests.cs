using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Store;
using CrrScheduler.Tests.GridChanges;
using Microsoft.Extensions.DependencyInjection;
using static CrrScheduler.Tests.GridChanges.TestGrid;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Settlement;

public sealed class WheelingRefundTests
{
    [Fact]
    public async Task An_award_that_has_moved_from_a_retired_node_is_not_refunded()
    {
        await using var market = await StartAsync();
        var tier = MarketName.Parse("ALLOC_AN_2027_T3");
        var spring = new Term(new(2027, 4, 1), new(2027, 6, 30));
        await market.UseAsync(
            (IServiceProvider services) =>
            {
                var db = services.GetRequiredService<CrrDb>();
                var ledger = services.GetRequiredService<CrrLedger>();
                return db.WithMarketLockAsync(() =>
                {
                    db.Add(
                        new WheelingPrepayment(
                            tier,
                            Lse,
                            MarketPeriod.Season(2027, 2),
                            TimeOfUse.On,
                            spring.Start,
                            spring.End,
                            1232,
                            Mw.Truncate(5),
                            2
                        )
                    );
                    return ledger.IssueAsync(
                        $"{tier}",
                        [Held("AWARD", Generators[0], Ties[0], 3, spring)],
                        Decision.Actor
                    );
                });
            }
        );

        await market.RetireAsync(Generators[0], Generators[1]);
        await market.ChangeGridAsync();

        var held = await market.UseAsync((CrrLedger ledger) => ledger.DuringAsync(spring, Lse));
        Assert.Equal(Generators[1], Assert.Single(held, crr => !crr.IsExistingRight).Source);
        // 2 of the 5 MW were not awarded, for 416 + 400 + 416 hours at $2.
        var refund = Assert.Single(
            await market.UseAsync((WheelingRefunds refunds) => refunds.OfAsync(ProcessId.Monthly(2027, 6), []))
        );
        Assert.Equal((Lse, 4928m), (refund.Holder, refund.Amount));
    }
}
