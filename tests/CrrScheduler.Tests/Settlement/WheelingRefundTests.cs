using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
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
                    // No tier has cleared, so the award is put in behind the gate's back.
                    db.Add(new Publication($"{tier}", 1, market.Now, Decision.Actor, ""));
                    db.Add(
                        new LedgerEntry(
                            "AWARD",
                            $"{tier}",
                            1,
                            Lse,
                            Generators[0],
                            Ties[0],
                            Mw.Truncate(3),
                            Hedge.Obligation,
                            TimeOfUse.On,
                            spring.Start,
                            spring.End,
                            Origin.Seasonal,
                            Hub: null
                        )
                    );
                    return db.SaveChangesAsync();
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

        // An award beyond what was prepaid, as an overridden correction leaves, takes nothing off another refund.
        var prepaid = Assert.Single(await market.RowsAsync<WheelingPrepayment>()) with { Nominated = Mw.Truncate(1) };
        Assert.Equal(Mw.Zero, await market.UseAsync((Wheeling wheeling) => wheeling.UnawardedAsync(prepaid)));
    }
}
