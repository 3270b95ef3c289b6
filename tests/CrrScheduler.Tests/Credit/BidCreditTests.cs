using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using static CrrScheduler.Tests.Credit.OpenAuction;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Credit;

[Collection(nameof(OpenAuction))]
public sealed class BidCreditTests(OpenAuction auction)
{
    [Fact]
    public async Task The_smallest_bid_needs_the_minimum()
    {
        var holder = await auction.HolderAsync(99_999.99m);

        Assert.StartsWith(
            "credit: short by $0.01: bidding takes at least $100,000.00",
            await RefusalAsync(() => auction.BuyAsync(holder, 1, 1))
        );
        await auction.PostAsync(holder, CollateralKind.Received, 0.01m);
        await auction.BuyAsync(holder, 1, 1);
    }

    [Fact]
    public async Task Portfolios_count_together_and_a_replaced_one_does_not_count()
    {
        var holder = await auction.HolderAsync(1_000_000);
        var price = 60_000 - auction.Path.Margin;
        await auction.BuyAsync(holder, 10, price);

        Assert.Contains(
            "short by $200,000.00",
            await RefusalAsync(() => auction.BuyAsync(holder, 10, price, "second"))
        );
        await auction.BuyAsync(holder, 16, price);
        Assert.Equal(960_000, (await auction.ReportAsync(holder)).Position!.Exposure);
    }

    [Fact]
    public async Task Collateral_counts_once_stays_behind_bids_and_cannot_be_edited()
    {
        var holder = await auction.HolderAsync(150_000);
        await auction.PostAsync(holder, CollateralKind.Received, 150_000);
        await auction.BuyAsync(holder, 1, 1);

        Assert.Contains(
            "only $50,000.00 is free",
            await RefusalAsync(() => auction.PostAsync(holder, CollateralKind.Returned, 50_000.01m))
        );
        await auction.PostAsync(holder, CollateralKind.Returned, 50_000);
        Assert.Equal([-50_000, 150_000], (await auction.ReportAsync(holder)).Account.Select(entry => entry.Amount));
        await Assert.ThrowsAsync<PostgresException>(() =>
            auction.Market.UseAsync((CrrDb db) => db.Set<CollateralEntry>().ExecuteDeleteAsync())
        );
    }

    [Fact]
    public async Task A_declared_default_retracts_open_bids_and_lasts_until_the_operator_cures_it()
    {
        var holder = await auction.HolderAsync(150_000);
        await auction.BuyAsync(holder, 1, 1);

        await auction.Market.UseAsync((CreditDesk desk) => desk.DeclareDefaultAsync(holder, Decision));
        await auction.PostAsync(holder, CollateralKind.Received, 1);

        Assert.Empty(await auction.Market.UseAsync((OrderBook book) => book.SubmittedAsync(Auction, holder)));
        Assert.Contains("is in default", await RefusalAsync(() => auction.BuyAsync(holder, 1, 1)));
        await auction.Market.UseAsync((CreditDesk desk) => desk.CureAsync(holder, Decision));
        await auction.BuyAsync(holder, 1, 1);
    }

    [Fact]
    public async Task Only_a_defaulter_loses_its_agreement()
    {
        var holder = await auction.HolderAsync(150_000);

        await RefusalAsync(EndAsync);
        await auction.Market.UseAsync((CreditDesk desk) => desk.DeclareDefaultAsync(holder, Decision));
        var roster = await RosterAsync();
        await EndAsync();

        // Otherwise registering it again would look like no change.
        Assert.NotEqual(roster, await RosterAsync());
        Assert.Equal(CreditState.Ended, (await auction.ReportAsync(holder)).State);
        Assert.Contains("only registered holders", await RefusalAsync(() => auction.BuyAsync(holder, 1, 1)));

        Task<string> RosterAsync() =>
            auction.Market.UseAsync(
                async (MarketInputs inputs) => (await inputs.CurrentAsync(InputKind.Participants))!.Folder
            );

        Task EndAsync() => auction.Market.UseAsync((CreditDesk desk) => desk.EndAgreementAsync(holder, Decision));
    }
}
