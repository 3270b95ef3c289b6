using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Tests.Credit;
using static CrrScheduler.Tests.Credit.OpenAuction;

namespace CrrScheduler.Tests.Trades;

[Collection(nameof(OpenAuction))]
public sealed class TradeDeskTests(OpenAuction auction)
{
    private const decimal Plenty = 10_000_000;

    [Fact]
    public async Task A_trade_of_part_of_a_crr_needs_the_other_side_and_is_recorded_once()
    {
        var seller = await auction.HolderAsync(Plenty, auction.Costly);
        var buyer = await auction.HolderAsync(Plenty);
        var part = auction.Costly with { Mw = new Mw(2500), Start = new(2027, 3, 10) };
        await auction.Market.UseAsync((BulletinBoard board) => board.PostAsync(seller, Side.Sell, part, "", "user"));
        var trade = await auction.ProposeAsync(seller, buyer, part);

        Assert.Equal(trade.Id, (await auction.ProposeAsync(seller, buyer, part)).Id);
        await RefusalAsync(() =>
            auction.Market.UseAsync((TradeDesk desk) => desk.ConfirmAsync(trade.Id, seller, "user"))
        );
        await RefusalAsync(() =>
            auction.Market.UseAsync((TradeDesk desk) => desk.ConfirmAsync(trade.Id, "LSE_01", "user"))
        );
        Assert.Equal(2, await PassingAsync(() => auction.ConfirmAsync(trade), () => auction.ConfirmAsync(trade)));

        Assert.Equal(
            [
                (buyer, part.Source, part.Mw, part.Term, Origin.Trade),
                (seller, part.Sink, part.Mw, part.Term, Origin.Trade),
            ],
            (await auction.Market.RowsAsync<LedgerEntry>())
                .Where(entry => entry.Cause == trade.Id)
                .OrderBy(entry => entry.Id)
                .Select(entry => (entry.Holder, entry.Source, entry.Mw, entry.Crr.Term, entry.Origin))
        );
        Assert.DoesNotContain(await auction.Market.UseAsync((BulletinBoard board) => board.OpenAsync(buyer)), each =>
            each.Participant == seller
        );
        await RefusalAsync(() =>
            auction.Market.UseAsync((TradeDesk desk) => desk.CancelAsync(trade.Id, seller, "user"))
        );
    }

    [Fact]
    public async Task The_proposers_shortfall_is_told_to_it_alone()
    {
        var seller = await auction.HolderAsync(Plenty, auction.Costly);
        var buyer = await auction.HolderAsync(auction.Cost + 1);
        var trade = await auction.Market.UseAsync(
            (TradeDesk desk) => desk.ProposeAsync(buyer, Side.Buy, seller, auction.Costly, "user")
        );
        await auction.PostAsync(buyer, Operations.Markets.Credit.CollateralKind.Returned, 100);

        Assert.DoesNotContain("$", await RefusalAsync(() => auction.ConfirmAsync(trade)));
        Assert.Single(await auction.Market.RowsAsync<Notice>(), notice =>
            notice.Participant == buyer && notice.Body.Contains("short by $9")
        );
    }

    [Fact]
    public async Task The_same_mw_cannot_be_traded_and_offered_in_either_order()
    {
        var offerer = await auction.HolderAsync(Plenty, auction.Costly);
        var trader = await auction.HolderAsync(Plenty, auction.Costly);
        var buyer = await auction.HolderAsync(Plenty);
        var oneDay = auction.Costly with { Mw = Mw.Step, Start = auction.Costly.End };

        await auction.OfferAsync(offerer, auction.Costly);
        Assert.Contains(
            "has offered 10.000 MW",
            await RefusalAsync(() => auction.ProposeAsync(offerer, buyer, oneDay))
        );
        await auction.ConfirmAsync(await auction.ProposeAsync(trader, buyer, oneDay));
        Assert.Contains("holds 9.999 MW", await RefusalAsync(() => auction.OfferAsync(trader, auction.Costly)));
    }

    [Fact]
    public async Task Of_trades_and_an_offer_that_race_for_the_same_mw_one_passes()
    {
        var seller = await auction.HolderAsync(Plenty, auction.Costly);
        var racers = new List<Func<Task>> { () => auction.OfferAsync(seller, auction.Costly) };
        for (var i = 0; i < 4; i++)
        {
            var trade = await auction.ProposeAsync(seller, await auction.HolderAsync(Plenty), auction.Costly);
            racers.Add(() => auction.ConfirmAsync(trade));
        }

        Assert.Equal(1, await PassingAsync([.. racers]));
    }

    [Fact]
    public async Task Of_trades_that_race_for_the_same_credit_one_passes()
    {
        var buyer = await auction.HolderAsync(1.5m * auction.Cost);
        var racers = new List<Func<Task>>();
        for (var i = 0; i < 4; i++)
        {
            var trade = await auction.ProposeAsync(
                await auction.HolderAsync(Plenty, auction.Costly),
                buyer,
                auction.Costly
            );
            racers.Add(() => auction.ConfirmAsync(trade));
        }

        Assert.Equal(1, await PassingAsync([.. racers]));
    }

    [Fact]
    public async Task Of_a_trade_and_a_bid_that_race_for_the_same_credit_one_passes()
    {
        for (var round = 0; round < 3; round++)
        {
            var buyer = await auction.HolderAsync(100_000 + (auction.Cost / 2));
            var trade = await auction.ProposeAsync(
                await auction.HolderAsync(Plenty, auction.Costly),
                buyer,
                auction.Costly
            );

            Assert.Equal(1, await PassingAsync(() => auction.ConfirmAsync(trade), () => auction.BuyAsync(buyer, 1, 1)));
        }
    }
}
