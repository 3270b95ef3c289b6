using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Tests.GridChanges;
using CrrScheduler.Tests.LoadMigration;
using static CrrScheduler.Tests.Ledger.TestLedger;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger;

/// <summary>The world moves between an order and its award.</summary>
public sealed class ScreeningTests
{
    private const string Open = "2027-03/auction-window/open";

    private static readonly string Buy = $"B,on,buy,{TestGrid.Generators[0]},{Map.Laps[0]}";

    [Theory]
    [InlineData(Open)]
    [InlineData("2027-03/auction-window/close")]
    public async Task A_bidder_that_loses_its_standing_or_its_collateral_wins_nothing(string when)
    {
        string[] bidders = ["STRUCK", "ENDED", "LAPSED", "SOUND"];
        await using var market = await StartAtAsync(Open);
        foreach (var id in bidders)
        {
            await market.AddTraderAsync(id, 3_000_000);
            await market.BidAsync(id, (Buy, 2, 500_000));
        }

        await market.RunToAsync(when);
        await market.UseAsync(
            (ParticipantDesk desk) =>
                desk.ChangeAsync("STRUCK", new ParticipantDetails(Registered: false), Decision.Actor)
        );
        await market.UseAsync((CreditDesk desk) => desk.DeclareDefaultAsync("ENDED", Decision));
        await market.UseAsync((CreditDesk desk) => desk.EndAgreementAsync("ENDED", Decision));
        await market.PostAsync("LAPSED", CollateralKind.Lapsed, 3_000_000);
        await market.RunToAsync("2027-03/auction-results");

        var won = Assert.Single(await market.HeldAsync(), crr => bidders.Contains(crr.Holder));
        Assert.Equal(("SOUND", Mw.Truncate(2)), (won.Holder, won.Mw));
        var told = (await market.RowsAsync<Notice>())
            .Where(notice => notice.Subject.EndsWith("cut or dropped", StringComparison.Ordinal))
            .ToDictionary(notice => notice.Participant!, notice => notice.Body);
        Assert.Equal("Order B for 2027_M03 on-peak is dropped: STRUCK is not registered.", told["STRUCK"]);
        Assert.Equal(
            "Order B for 2027_M03 on-peak is dropped: LAPSED no longer has the credit that bidding takes.",
            told["LAPSED"]
        );
        await market.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task A_bidder_that_is_a_little_short_keeps_the_bids_that_its_credit_covers()
    {
        await using var market = await StartAtAsync(Open);
        await market.AddTraderAsync("SHORT", 3_000_000);
        await market.BidAsync("SHORT", ($"1{Buy}", 2, 500_000), ($"2{Buy}", 2, 500_000));

        // Each bid exposes a little over $1,000,000.
        await market.PostAsync("SHORT", CollateralKind.Lapsed, 1_500_000);
        await market.RunToAsync("2027-03/auction-results");

        Assert.EndsWith(
            "SHORT:1B",
            Assert.Single(await market.HeldAsync(), crr => crr.Holder == "SHORT").Id,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_migration_during_the_auction_cuts_the_offer_and_a_correction_of_nothing_changes_nothing()
    {
        await using var migrating = await MigratingMarket.OpenAsync(Mw.Truncate(10), March, March.Next);
        var market = migrating.Test;
        await migrating.FileAsync(March, "Residential,OLD,NEW,20,T1,", oldServes: 100);
        await market.RunToAsync("2027-04/migration-window/open");
        await migrating.FileAsync(March.Next, "Residential,OLD,NEW,20,T2,", oldServes: 80);
        await market.PostAsync("OLD", CollateralKind.Received, 5_000_000);
        await market.RunToAsync(Open);

        // 10 MW less 20% is 8, and the migration of the 20th takes a quarter of that.
        await market.BidAsync("OLD", ($"S,on,sell,{Map.Sources[0]},{migrating.Lap}", 8, -90_000));
        await market.RunToAsync("2027-03/auction-results");

        Assert.Equal(
            Mw.Truncate(6),
            Assert.Single(await market.HeldAsync(), crr => crr is { Holder: "OLD", Origin: Origin.Sale }).Mw
        );
        Assert.Contains(await market.RowsAsync<Notice>(), notice =>
            notice.Participant == "OLD"
            && notice.Body.StartsWith(
                "Order S for 2027_M03 on-peak is cut from 8.000 to 6.000 MW",
                StringComparison.Ordinal
            )
        );
        foreach (var name in MarketName.AllOf(March))
        {
            var outcome = (await market.CorrectAsync(name)).Outcome;
            Assert.Equal((0, 0, 0), (outcome.Clearings.Count, outcome.Revised.Count, outcome.Inputs.Count));
        }

        await market.AssertAuditPassesAsync();
    }
}
