using System.Net.Http.Json;
using System.Text.Json;
using CrrScheduler.Files;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Store;
using CrrScheduler.Tests.Credit;
using CrrScheduler.Tests.Web;
using CrrScheduler.Web;
using Microsoft.Playwright;

namespace CrrScheduler.Tests.Portal;

[Collection(nameof(OpenAuction))]
public sealed class BidDeskTests(OpenAuction auction)
{
    private static readonly string Address = $"/participant/portfolios/{OpenAuction.Auction}";
    private static readonly string Route = $"/api/v1/markets/{OpenAuction.Auction}";

    [BrowserFact]
    public async Task A_curve_is_entered_a_point_at_a_time_and_a_validated_file_needs_no_second_choosing()
    {
        var holder = await auction.HolderAsync(5_000_000);
        var page = await auction.Site.BrowseAsync(Role.Participant, holder);
        var points = page.Locator(".point:visible");
        await page.GotoAsync($"{Address}/orders");
        await page.FillAsync("[name=source]", auction.Path.Source);
        await page.FillAsync("[name=sink]", auction.Path.Sink);
        foreach (var (at, (mw, price)) in new[] { (10, 864), (15, 900), (40, 216) }.Index())
        {
            if (at > 0)
                await page.ClickAsync(".add-point");
            Assert.Equal(at + 1, await points.CountAsync());
            await points.Last.Locator("[name=mw]").FillAsync($"{mw}");
            await points.Last.Locator("[name=price]").FillAsync($"{price}");
        }

        Assert.Contains("cannot rise", await page.InnerTextAsync(".bid-curve .note"));
        await points.Nth(1).Locator(".remove").ClickAsync();
        Assert.Contains("whole term of 432 hours", await page.InnerTextAsync(".bid-curve"));
        Assert.Equal(["$2.0000/MWh", "$0.5000/MWh"], await points.Locator("output").AllInnerTextsAsync());
        Assert.Equal(2, await page.Locator(".bid-curve circle:visible").CountAsync());
        Assert.Empty(await page.AccessibilityFaultsAsync());
        await page.SaveScreenshotsAsync("desk-bid");
        await page.FollowAsync("text=Add to the draft");
        Assert.Contains(
            "0 at $864.00 · 10 at $864.00 · 40 at $216.00",
            (await page.InnerTextAsync("tbody")).Replace('\u00a0', ' ')
        );
        await page.SaveScreenshotsAsync("desk-draft");
        await page.FollowAsync("text=Submit 1 order");

        await page.GotoAsync(Address);
        await page.FillAsync("form:has([type=file]) [name=name]", "Main");
        await page.SetInputFilesAsync(
            "[type=file]",
            new FilePayload
            {
                Name = "bids.csv",
                MimeType = "text/csv",
                Buffer = Bid("B", 7, 100).Content.ToArray(),
            }
        );
        await page.FollowAsync("text=Validate only");
        Assert.Contains(ExposureOf(7, 100), await page.InnerTextAsync("#validated"));
        Assert.Equal(1, await page.GetByText("differ only in case").CountAsync());
        Assert.Empty(await page.AccessibilityFaultsAsync());
        await page.SaveScreenshotsAsync("desk-validated");
        await page.FollowAsync("text=Submit this file");
        Assert.Contains(ExposureOf(7, 100), await page.InnerTextAsync("#receipt"));
        await page.ReloadAsync();
        Assert.Equal(1, await page.GetByText("differ only in case").CountAsync());
        await page.SaveScreenshotsAsync("desk-receipt");

        await page.GotoAsync("/participant/credit");
        Assert.Equal(["Main", "main"], await page.Locator("#exposure tbody a").AllInnerTextsAsync());
        await page.SaveScreenshotsAsync("desk-credit");
        await page.Context.CloseAsync();
    }

    [Fact]
    public async Task A_check_a_receipt_and_credit_give_one_exposure_and_warn_of_a_namesake()
    {
        var holder = await auction.HolderAsync(5_000_000);
        var client = await auction.Site.ClientAsync(Role.Participant, holder);
        await auction.BuyAsync(holder, 10, 50);

        var plain = await client.PostAsync($"{Route}/checks?name=main", Body()).JsonAsync();
        var check = await client.PostAsync($"{Route}/checks?name=MAIN", Body()).JsonAsync();
        using var answer = await client.PostAsync($"{Route}/portfolios?name=MAIN", Body());
        var receipt = await answer.Content.ReadFromJsonAsync<JsonElement>();
        var credit = await auction.ReportAsync(holder);

        Assert.Equal(ExposureOf(7, 100), Show.Money(check.GetProperty("exposure").GetDecimal()));
        Assert.Equal(ExposureOf(7, 100), Show.Money(receipt.GetProperty("exposure").GetDecimal()));
        Assert.Equal(
            [("MAIN", ExposureOf(7, 100)), ("main", ExposureOf(10, 50))],
            credit.Portfolios.Select(each => (each.Name, Show.Money(each.Exposure)))
        );
        Assert.Equal(credit.Position!.Exposure, credit.Portfolios.Sum(each => each.Exposure));
        Assert.Equal(0, plain.GetProperty("warnings").GetArrayLength());
        Assert.Contains("'MAIN' and 'main' differ only in case", check.GetProperty("warnings")[0].GetString());
        Assert.Contains("differ only in case", Assert.Single(answer.Headers.GetValues(UploadRemarks.Header)));

        ReadOnlyMemoryContent Body() => new(Bid("B", 7, 100).Content);
    }

    [Fact]
    public async Task A_validated_file_is_checked_again_and_must_arrive_whole()
    {
        var holder = await auction.HolderAsync(5_000_000);
        var client = await auction.Site.ClientAsync(Role.Participant, holder);
        var page = await client.SubmitAsync($"{Address}?handler=check", ("name", "main"), ("file", Bid("B", 7, 100)));
        var carried = page.QuerySelector("[name=validated]")!.GetAttribute("value")!;

        foreach (var broken in new[] { carried[..^24], "not base 64", "" })
            Assert.Contains("choose", await SubmitAsync(broken));
        await auction.PostAsync(holder, CollateralKind.Returned, 4_999_000);
        Assert.Contains("short by", await SubmitAsync(carried));

        Assert.Empty(
            await auction.Market.UseAsync((PortfolioDesk desk) => desk.HistoryAsync(OpenAuction.Auction, holder))
        );

        async Task<string> SubmitAsync(string field) =>
            (await client.SubmitAsync($"{Address}?handler=submit", ("name", "main"), ("validated", field))).Faults();
    }

    [Fact]
    public async Task A_trade_whose_term_can_no_longer_start_offers_no_confirmation()
    {
        var seller = await auction.HolderAsync(1_000_000, auction.Costly);
        var buyer = await auction.HolderAsync(1_000_000);
        var client = await auction.Site.ClientAsync(Role.Participant, buyer);
        var today = await auction.Market.UseAsync((CreditPositions credit) => credit.TodayAsync());
        await auction.ProposeAsync(seller, buyer, auction.Costly);

        // The market is shared, so these two are dated back, and its clock stays.
        await auction.Market.UseAsync(
            (CrrDb db) =>
            {
                foreach (var (id, start) in new[] { ("A", today), ("B", today.PlusDays(1)) })
                    db.Add(
                        new Trade
                        {
                            Id = $"{id}_{seller}",
                            Seller = seller,
                            Buyer = buyer,
                            Proposer = seller,
                            Lot = auction.Costly with { Start = start },
                            ProposedAt = auction.Market.Now,
                        }
                    );
                return db.SaveChangesAsync();
            }
        );
        var rows = (await client.PageAsync("/participant/trades")).QuerySelectorAll("#trades tbody tr");
        var listed = (await client.GetAsync("/api/v1/trades").JsonAsync()).GetProperty("items").EnumerateArray();

        Assert.Equal(
            [("Pending", "Confirm"), ("Pending", "Confirm"), ("Expired", "")],
            rows.Select(row => (row.TextOf(".badge"), row.TextOf("button")))
        );
        Assert.Equal([false, false, true], listed.Select(trade => trade.GetProperty("expired").GetBoolean()));
    }

    private InputFile Bid(string id, decimal mw, decimal price) =>
        TestMarket.Csv(
            $"id,tou,side,source,sink,mw,price\n{id},on,buy,{auction.Path.Source},{auction.Path.Sink},{mw},{price}"
        );

    private string ExposureOf(decimal mw, decimal price) =>
        Show.Money(Math.Ceiling(mw * (price + auction.Path.Margin) * 100) / 100);
}
