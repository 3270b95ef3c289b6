using System.Net;
using System.Net.Http.Json;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Tests.Credit;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;

namespace CrrScheduler.Tests.Trades;

[Collection(nameof(OpenAuction))]
public sealed class TradePageTests(OpenAuction auction)
{
    [BrowserFact]
    public async Task One_holder_is_refused_for_credit_and_two_others_complete_a_trade()
    {
        var seller = await auction.HolderAsync(1_000_000, auction.Costly);
        var poor = await auction.HolderAsync(5);
        var rich = await auction.HolderAsync(1_000_000);
        var sellers = await auction.Site.BrowseAsync(Role.Participant, seller);
        await ProposeToAsync(poor);
        await ProposeToAsync(rich);

        var poors = await ConfirmAsAsync(poor);
        Assert.Contains("credit: short by $", await poors.InnerTextAsync(".faults"));
        await poors.SaveScreenshotsAsync("trade-refused");
        Assert.Empty(await poors.AccessibilityFaultsAsync());

        var richs = await ConfirmAsAsync(rich);
        Assert.Contains("Completed", await richs.InnerTextAsync("#trades"));
        await richs.GotoAsync("/participant/tradable");
        Assert.Contains("4.000", await richs.InnerTextAsync("tbody"));
        await sellers.GotoAsync("/participant/tradable");
        Assert.Contains("6.000", await sellers.InnerTextAsync("tbody"));
        await Task.WhenAll(new[] { sellers, poors, richs }.Select(page => page.Context.CloseAsync()));

        async Task ProposeToAsync(string buyer)
        {
            await sellers.GotoAsync("/participant/tradable");
            await sellers.FollowAsync("tbody a");
            await sellers.FillAsync("[name=mw]", "4");
            await sellers.SelectOptionAsync("[name=counterparty]", buyer);
            await sellers.FollowAsync("#propose button");
            Assert.Contains($"waits for {buyer}", await sellers.InnerTextAsync("[role=status]"));
        }

        async Task<IPage> ConfirmAsAsync(string buyer)
        {
            var page = await auction.Site.BrowseAsync(Role.Participant, buyer);
            await page.GotoAsync("/participant/trades");
            await page.FollowAsync("#trades button.primary");
            return page;
        }
    }

    [Fact]
    public async Task The_api_funds_posts_and_trades_and_keeps_each_holder_to_its_own()
    {
        var seller = await auction.HolderAsync(1_000_000, auction.Costly);
        var buyer = await auction.HolderAsync(0);
        var sells = await auction.Site.ClientAsync(Role.Participant, seller);
        var buys = await auction.Site.ClientAsync(Role.Participant, buyer);
        var iso = await auction.Site.ClientAsync(Role.Operator);
        var stranger = await auction.Site.ClientAsync(Role.Participant);
        var lot = (await sells.GetAsync("/api/v1/tradable").JsonAsync()).GetProperty("items")[0];

        var posting = await sells
            .PostAsJsonAsync(
                "/api/v1/board",
                new
                {
                    side = "sell",
                    lot,
                    note = "<b>call</b>",
                }
            )
            .JsonAsync();
        Assert.Contains("<b>call</b>", (await buys.PageAsync("/board")).TextOf());
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await buys.DeleteAsync($"/api/v1/board/{posting.GetProperty("id")}")).StatusCode
        );

        var trade = await sells
            .PostAsJsonAsync(
                "/api/v1/trades",
                new
                {
                    side = "sell",
                    counterparty = buyer,
                    lot,
                }
            )
            .JsonAsync();
        var confirm = $"/api/v1/trades/{trade.GetProperty("id")}/confirm";
        var wire = new
        {
            kind = "received",
            amount = 900_000,
            reference = "W1",
            reason = "a test",
        };
        Assert.Equal(HttpStatusCode.UnprocessableEntity, (await buys.PostAsync(confirm, null)).StatusCode);
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await buys.PostAsJsonAsync($"/api/v1/operator/credit/{buyer}/collateral", wire)).StatusCode
        );
        await iso.PostAsJsonAsync($"/api/v1/operator/credit/{buyer}/collateral", wire).JsonAsync();
        Assert.Equal("completed", (await buys.PostAsync(confirm, null).JsonAsync()).GetProperty("state").GetString());

        var position = (await buys.GetAsync("/api/v1/credit").JsonAsync()).GetProperty("position");
        Assert.InRange(
            position.GetProperty("available").GetDecimal(),
            900_000 - auction.Cost - 0.1m,
            900_000 - auction.Cost + 0.1m
        );
        Assert.Equal(0, (await stranger.GetAsync("/api/v1/trades").JsonAsync()).GetProperty("total").GetInt32());
    }

    [Fact]
    public async Task An_operator_keeps_credit_from_its_pages()
    {
        var holder = await auction.HolderAsync(0);
        var iso = await auction.Site.ClientAsync(Role.Operator);

        var page = await iso.SubmitAsync(
            $"/operator/credit/{holder}?handler=collateral",
            ("kind", "received"),
            ("amount", 1234.5m),
            ("reference", "W1"),
            ("reason", "wire")
        );
        Assert.Contains("$1,234.50", page.TextOf(".stats"));
        Assert.Contains(
            "In default",
            (await iso.SubmitAsync($"/operator/credit/{holder}?handler=default", ("reason", "unpaid"))).TextOf()
        );
        Assert.Contains("NOWHERE", (await iso.PageAsync("/margins?source=NOWHERE")).Faults());
        Assert.StartsWith("source,sink,margin", (await iso.GetStringAsync("/margins?handler=csv")).TrimStart('\uFEFF'));
    }
}
