using System.IO.Compression;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text.Json;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using Microsoft.Playwright;
using static CrrScheduler.Tests.Web.PopulatedSite;

namespace CrrScheduler.Tests.Web;

[Collection(nameof(PopulatedSite))]
public class PortalTests(PopulatedSite populated)
{
    private TestSite Site => populated.Site;

    [BrowserFact]
    public async Task A_participant_enters_orders_by_hand_submits_them_and_reads_why_one_was_cut()
    {
        var page = await Site.BrowseAsync(Role.Participant, "LSE_03");
        var limit = await LimitAsync("LSE_03");
        await page.FollowAsync($"a.primary[href$='{Open}']");
        await page.SaveScreenshotsAsync("journey-1-empty");
        await PressAsync("Add orders");
        await AddAsync(limit.Mw.Value);
        await AddAsync(5);
        Assert.Contains("5.000 over the limit", await page.InnerTextAsync(".faults"));
        await page.SaveScreenshotsAsync("journey-2-draft");
        await PressAsync("Submit 2 orders");
        Assert.Contains("order main-2", await page.InnerTextAsync("[role=alert]"));
        await PressAsync("Remove main-1");
        await PressAsync("Submit 1 order");

        var receipt = Assert.Single(
            await Site.Market.UseAsync((OrderBook book) => book.SubmittedAsync(Open, "LSE_03"))
        );
        Assert.Contains(receipt.Hash, await page.InnerTextAsync("#receipt"));
        Assert.Contains($"{limit.Mw.Value - 5:N3}", await page.InnerTextAsync("main"));
        Assert.Empty(await page.AccessibilityFaultsAsync());
        await page.SaveScreenshotsAsync("journey-3-receipt");

        await page.GotoAsync($"/participant/awards/{Published}");
        await page.Locator("text=Why?").First.FollowAsync();
        Assert.Contains("filled up", await page.InnerTextAsync("#reason"));
        await page.SaveScreenshotsAsync("journey-4-why");
        await page.Context.CloseAsync();

        Task PressAsync(string name) => page.GetByRole(AriaRole.Button, new() { Name = name }).FollowAsync();

        async Task AddAsync(decimal mw)
        {
            await page.SelectOptionAsync("#add [name=tou]", $"{limit.Tou}");
            await page.FillAsync("[name=source]", Locations.Sources[0]);
            await page.FillAsync("[name=sink]", limit.Lap);
            await page.FillAsync("[name=mw]", $"{mw}");
            await PressAsync("Add to the draft");
        }
    }

    [Fact]
    public async Task A_file_is_validated_submitted_and_retracted_and_its_receipt_hashes_the_download()
    {
        var client = await Site.ClientAsync(Role.Participant, "LSE_04");
        var limit = await LimitAsync("LSE_04");
        var address = $"/participant/portfolios/{Open}";
        var file = TestMarket.Csv(
            $"{await client.GetStringAsync($"{address}?handler=template")}A,,{Locations.Sources[0]},{limit.Lap},2,,,{limit.Tou}"
        );

        Assert.Contains(
            "choose a file",
            (await client.SubmitAsync($"{address}?handler=submit", ("name", "a/b"))).Faults()
        );
        Assert.Contains(
            "is valid",
            (await client.SubmitAsync($"{address}?handler=check", ("name", "a/b"), ("file", file))).Flash()
        );
        Assert.Empty(await Site.Market.UseAsync((PortfolioDesk desk) => desk.HistoryAsync(Open, "LSE_04")));
        var receipt = await client.SubmitAsync($"{address}?handler=submit", ("name", "a/b"), ("file", file));
        var download = await client.GetByteArrayAsync($"{address}/orders?name=a%2Fb&handler=file");
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(download)), receipt.TextOf("#receipt"));

        await client.SubmitAsync($"{address}/orders?name=a%2Fb&handler=retract");
        Assert.Empty(await Site.Market.UseAsync((OrderBook book) => book.SubmittedAsync(Open, "LSE_04")));
        Assert.Contains(
            "has none",
            (await client.SubmitAsync($"{address}/orders?name={Uri.EscapeDataString(Markup)}&handler=retract")).Faults()
        );
    }

    [Theory]
    [InlineData(
        """{"orders":[{"id":"A","tou":"on","source":"NOWHERE","sink":"X","mw":1}]}""",
        422,
        "order A (on-peak), source"
    )]
    [InlineData("""{"orders":[{"id":"A","tou":"on","source":"S","sink":"X"}]}""", 422, "order 1")]
    [InlineData("""{"orders":[null]}""", 422, "order 1")]
    [InlineData("""{"orders":[{"id":"A","tou":"on","source":"S","sink":"X","mw":1.0001}]}""", 400, "$.orders[0].mw")]
    [InlineData("""{"orders":[{"id":"A","tou":"on","source":"S","sink":"X","mv":1}]}""", 400, "$.orders[0].mv")]
    [InlineData("""{"orders":[{"id":"A","source":"S","sink":"X","mw":1}]}""", 400, "$.orders[0]")]
    public async Task Bad_json_is_refused_at_its_place(string body, int status, string place)
    {
        var client = await Site.ClientAsync(Role.Participant, "LSE_02");

        using var response = await client.PostAsync(
            $"/api/v1/markets/{Open}/portfolios",
            new StringContent(body, null, "application/json")
        );

        Assert.Equal(
            (status, "application/problem+json"),
            ((int)response.StatusCode, response.Content.Headers.ContentType!.MediaType)
        );
        Assert.Equal(
            place,
            (await response.Content.ReadFromJsonAsync<JsonElement>())
                .GetProperty("faults")[0]
                .GetProperty("place")
                .GetString()
        );
    }

    [Fact]
    public async Task The_reasons_add_up_to_each_cut_and_to_each_price()
    {
        var seen = new HashSet<string>();
        foreach (var lse in new[] { Owner, "LSE_02", "LSE_03" })
        {
            var client = await Site.ClientAsync(Role.Participant, lse);
            foreach (var market in new[] { Published, Auction })
            {
                foreach (
                    var cut in (await client.GetAsync($"/api/v1/markets/{market}/cuts?pageSize=1000").JsonAsync())
                        .GetProperty("items")
                        .EnumerateArray()
                )
                {
                    var (whole, part) = market == Auction ? ("price", "pricePart") : ("cut", "cutMw");
                    var sum = cut.GetProperty("why")
                        .GetProperty("limits")
                        .EnumerateArray()
                        .Sum(limit => limit.GetProperty(part).GetDouble());
                    Assert.Equal(cut.GetProperty("order").GetProperty(whole).GetDouble(), sum, tolerance: 0.03);
                    seen.Add(whole);
                }
            }
        }

        Assert.Equal(["cut", "price"], seen.Order());
    }

    [Fact]
    public async Task Holdings_are_the_holders_own_and_filter_by_day_path_and_time_of_use()
    {
        var client = await Site.ClientAsync(Role.Participant);
        var path = $"source={Locations.Sources[0]}&cause={Published}";

        Assert.Equal(HttpStatusCode.Unauthorized, (await Site.Anonymous().GetAsync("/api/v1/holdings")).StatusCode);
        Assert.Equal(
            [Owner],
            (await HeldAsync("holder=LSE_02")).Select(crr => crr.GetProperty("holder").GetString()).Distinct()
        );
        Assert.EndsWith(
            Markup,
            Assert.Single(await HeldAsync($"{path}&tou=on&period=2027_S01")).GetProperty("id").GetString()
        );
        // Tier 1 for March is published on BD10 of February.
        Assert.Single(await HeldAsync($"{path}&asOf=2027-02-12"));
        foreach (
            var none in new[] { $"{path}&asOf=2027-02-11", $"{path}&tou=off", $"{path}&period=2027_M04", "source=%25" }
        )
            Assert.Empty(await HeldAsync(none));
        Assert.NotNull(
            (await client.PageAsync("/holdings?asOf=2027-02-12&tou=on&period=&source=")).QuerySelector(
                $"a[href='/participant/awards/{Published}']"
            )
        );

        async Task<List<JsonElement>> HeldAsync(string query) =>
            [.. (await client.GetAsync($"/api/v1/holdings?{query}").JsonAsync()).GetProperty("items").EnumerateArray()];
    }

    [Fact]
    public async Task A_network_model_goes_only_to_those_who_signed()
    {
        const string Model = "/api/v1/models/2027-03/fnm-v2/2027_M03/on";
        var newcomer = new Participant
        {
            Id = "NEW",
            Name = "Newcomer",
            Kind = ParticipantKind.Trader,
        };
        await Site.Market.UseAsync((ParticipantDesk desk) => desk.SaveAsync(newcomer, "test"));

        using var zip = new ZipArchive(await (await Site.ClientAsync(Role.Participant)).GetStreamAsync(Model));
        using var refusal = await (await Site.ClientAsync(Role.Participant, "NEW")).GetAsync(Model);

        Assert.NotNull(zip.GetEntry("allowed-locations.csv"));
        Assert.Contains("non-disclosure", await refusal.Content.ReadAsStringAsync());
    }

    private async Task<TierLimit> LimitAsync(string lse) =>
        (await Site.Market.UseAsync((TierLimits limits) => limits.OfAsync(Open, lse)))[0];
}
