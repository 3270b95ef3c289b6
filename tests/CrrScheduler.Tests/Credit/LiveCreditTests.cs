using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Tests.Faults;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Credit;

public sealed class LiveCreditTests
{
    [Fact]
    public async Task A_worker_makes_up_the_review_of_crrs_that_were_issued_while_none_ran()
    {
        await using var past = await StartAsync();
        await using var market = await past.GoLiveAsync();
        var lap = new LocationMap(Small(March).Model).Laps[0];
        var year = Term.OfYear(market.Now.InUtc().Year + 1);
        await market.IssueAsync(
            new Crr(
                "HUGE",
                "TRADER_01",
                "NO_HISTORY",
                lap,
                Mw.Truncate(10_000_000),
                Hedge.Obligation,
                TimeOfUse.On,
                year,
                Origin.Auction
            )
        );

        await using var worker = await market.StartWorkerAsync();

        await UntilAsync(async () =>
            (await market.RowsAsync<CreditStanding>()).Exists(standing => standing.State == CreditState.Called)
        );
        Assert.Equal(
            "TRADER_01",
            Assert.Single(await market.RowsAsync<CreditStanding>(), each => each.State != CreditState.Good).Participant
        );
    }
}
