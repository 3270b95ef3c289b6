using System.Net.Http.Json;
using System.Text.Json;
using AngleSharp.Dom;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Store;
using CrrScheduler.Tests.Credit;

namespace CrrScheduler.Tests.Web;

/// <summary>What a program relies on when it is mistyped, repeated, or races a colleague.</summary>
[Collection(nameof(OpenAuction))]
public sealed class ScriptTests(OpenAuction auction)
{
    private const string Market = "/api/v1/markets/AUC_MN_2027_M03";
    private const string Portfolios = $"{Market}/portfolios";
    private const string Key = "Idempotency-Key";

    [Fact]
    public async Task A_misspelt_repeated_or_misplaced_parameter_replaces_nothing()
    {
        var (_, client) = await BidderAsync();
        await BidAsync(client, Portfolios, 10).JsonAsync();
        using var form = new MultipartFormDataContent
        {
            { new StringContent("other"), "name" },
            { Bid(20), "file", "bids.csv" },
        };

        Assert.Equal(
            (400, "unreadable-request", "nmae: there is no such parameter; this route takes name"),
            await ProblemAsync(BidAsync(client, $"{Portfolios}?nmae=other", 20))
        );
        Assert.Equal(
            "name: it is given more than once",
            (await ProblemAsync(BidAsync(client, $"{Portfolios}?name=a&name=b", 20))).Detail
        );
        Assert.Equal(
            "name: the form takes only a file; parameters go in the address",
            (await ProblemAsync(client.PostAsync(Portfolios, form))).Detail
        );

        Assert.Equal(1, (await client.GetAsync($"{Portfolios}?unknown=1").JsonAsync()).GetProperty("total").GetInt32());
    }

    [Theory]
    [InlineData("""{"side":"hold"}""", "$.side: expected one of: buy, sell")]
    [InlineData("""{"side":"buy"}""", "$: it lacks 'counterparty', 'lot'")]
    [InlineData("""{"side":"buy","side":"buy"}""", "$.side: it is given more than once")]
    [InlineData("""{"counterparty":null}""", "$.counterparty: it cannot be null")]
    [InlineData("""{"lot":{"start":"1 March"}}""", "$.lot.start: expected a date such as 2027-03-01")]
    [InlineData("""{"lot":{"mw":"ten"}}""", "$.lot.mw: expected a number of MW")]
    [InlineData("""{"lot":7}""", "$.lot: expected fields in { }")]
    [InlineData("""{"lots":7}""", "$.lots: there is no such field")]
    [InlineData("""{,}""", "$: this is not valid JSON, at line 1, character 2")]
    [InlineData("", "body: it is missing, or is not what this route takes")]
    public async Task Json_that_cannot_be_read_is_explained(string body, string detail)
    {
        var client = await auction.Site.ClientAsync(Role.Participant);

        Assert.Equal(
            (400, "unreadable-request", detail),
            await ProblemAsync(client.PostAsync("/api/v1/trades", new StringContent(body, null, "application/json")))
        );
    }

    [Fact]
    public async Task A_refused_read_is_404_and_a_refused_change_422_as_in_the_first_release()
    {
        var client = await auction.Site.ClientAsync(Role.Participant);

        foreach (
            var address in new[]
            {
                "holdings?tou=noon",
                "holdings?asOf=never",
                "margins?period=2027_M03&tou=on&source=NOWHERE",
            }
        )
            Assert.Equal(404, (await ProblemAsync(client.GetAsync($"/api/v1/{address}"))).Status);
        var unplanned = await ProblemAsync(BidAsync(client, "/api/v1/markets/AUC_MN_2031_M03/portfolios", 1));
        Assert.Equal((422, "not-found"), (unplanned.Status, unplanned.Code));
        Assert.Equal(
            (400, "unreadable-request", "market: expected a market such as AUC_MN_2027_M03"),
            await ProblemAsync(client.GetAsync("/api/v1/markets/March/awards"))
        );
        Assert.Equal("name: this parameter is required", (await ProblemAsync(client.DeleteAsync(Portfolios))).Detail);
        Assert.Equal("method-not-allowed", (await ProblemAsync(client.PutAsync(Portfolios, null))).Code);
        Assert.Equal("not-found", (await ProblemAsync(client.GetAsync("/api/v1/nothing"))).Code);
    }

    [Fact]
    public async Task Only_the_version_that_was_seen_is_replaced_or_retracted()
    {
        var (_, client) = await BidderAsync();
        Assert.Equal(412, (await ProblemAsync(BidAsync(client, Portfolios, 1, ("If-Match", "*")))).Status);
        using var first = await BidAsync(client, Portfolios, 1, ("If-None-Match", "*"));
        Assert.Equal("\"1\"", first.Headers.ETag!.Tag);
        Assert.Equal(412, (await ProblemAsync(BidAsync(client, Portfolios, 2, ("If-None-Match", "*")))).Status);

        var racing = await Task.WhenAll(
            Enumerable.Range(2, 4).Select(mw => BidAsync(client, Portfolios, mw, ("If-Match", "\"1\"")))
        );

        Assert.Equal([200, 412, 412, 412], racing.Select(each => (int)each.StatusCode).Order());
        var won = 2 + Array.FindIndex(racing, each => each.IsSuccessStatusCode);
        Assert.Equal(
            2,
            (await BidAsync(client, Portfolios, won, ("If-Match", "\"1\"")).JsonAsync())
                .GetProperty("version")
                .GetInt32()
        );
        Assert.Equal(
            (
                412,
                "version-changed",
                "portfolio main: it is not as you last saw it: version 2 is submitted. Look at it, and try again"
            ),
            await ProblemAsync(RetractAsync("\"1\""))
        );
        using var standing = await client.GetAsync($"{Market}/orders.csv");
        Assert.Contains($",{won}.000,", await standing.Content.ReadAsStringAsync());

        await BidAsync(client, $"{Market}/drafts", 7, ("If-Match", "2")).JsonAsync();
        Assert.Equal(412, (await ProblemAsync(BidAsync(client, $"{Market}/drafts", 8, ("If-Match", "2")))).Status);
        await RetractAsync($"W/{standing.Headers.ETag!.Tag}").JsonAsync();
        Assert.Equal(
            400,
            (
                await ProblemAsync(
                    SendAsync(client, HttpMethod.Post, "/api/v1/trades/T/cancel", null, ("If-Match", "1"))
                )
            ).Status
        );

        Task<HttpResponseMessage> RetractAsync(string tag) =>
            SendAsync(client, HttpMethod.Delete, $"{Portfolios}?name=main", null, ("If-Match", tag));
    }

    [Fact]
    public async Task A_trade_that_is_sent_again_after_it_completed_is_not_proposed_again()
    {
        var seller = await auction.HolderAsync(1_000_000, auction.Costly);
        var (buyer, buys) = await BidderAsync();
        var sells = await auction.Site.ClientAsync(Role.Participant, seller);
        var lot = auction.Costly with { Mw = new(4_000) };

        var proposed = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => ProposeAsync().JsonAsync()));
        var confirm = $"/api/v1/trades/{proposed[0].GetProperty("id")}/confirm";
        // Another participant's key of the same name is another key.
        await SendAsync(buys, HttpMethod.Post, confirm, null, (Key, "deal")).JsonAsync();

        Assert.Single(
            proposed.Append(await ProposeAsync().JsonAsync()).Select(answer => answer.GetRawText()).Distinct()
        );
        Assert.Equal(
            TradeState.Completed,
            Assert.Single(await auction.Market.RowsAsync<Trade>(), trade => trade.Seller == seller).State
        );
        lot = auction.Costly;
        Assert.Equal("key-reused", (await ProblemAsync(ProposeAsync())).Code);

        Task<HttpResponseMessage> ProposeAsync() =>
            SendAsync(
                sells,
                HttpMethod.Post,
                "/api/v1/trades",
                JsonContent.Create(
                    new
                    {
                        side = "sell",
                        counterparty = buyer,
                        lot,
                    },
                    options: StoredJson.Options
                ),
                (Key, "deal")
            );
    }

    [Fact]
    public async Task A_key_is_spent_only_by_a_change_and_keeps_its_answer_through_a_crash()
    {
        var (holder, client) = await BidderAsync();
        await BidAsync(client, $"{Market}/checks", 5, (Key, "one")).JsonAsync();
        Assert.Equal(422, (await ProblemAsync(BidAsync(client, Portfolios, -5, (Key, "one")))).Status);
        var receipt = await BidAsync(client, Portfolios, 5, (Key, "one")).JsonAsync();
        await BidAsync(client, Portfolios, 6).JsonAsync();

        using var again = await BidAsync(client, Portfolios, 5, (Key, "one"));
        Assert.Equal(
            (receipt.GetRawText(), "\"1\""),
            (await again.Content.ReadAsStringAsync(), again.Headers.ETag!.Tag)
        );

        var request = new KeyedRequest(holder, "two", "POST /anything", default);
        var committed = new KeptAnswer(200, "application/json", "7");
        await Assert.ThrowsAsync<TimeoutException>(() =>
            OnceAsync(db => db.WithSharedLockAsync<int>(() => throw new TimeoutException()))
        );
        await Assert.ThrowsAsync<TimeoutException>(() =>
            OnceAsync(async db =>
            {
                await db.WithSharedLockAsync(() => Task.FromResult(7));
                throw new TimeoutException();
            })
        );
        Assert.Equal(committed, await OnceAsync(_ => throw new InvalidOperationException("It ran twice.")));

        Task<KeptAnswer> OnceAsync(Func<CrrDb, Task> work) =>
            auction.Market.UseAsync(
                (CrrDb db) =>
                    new Idempotency(db).OnceAsync(
                        request,
                        async () =>
                        {
                            await work(db);
                            return new KeptAnswer(200, null, "");
                        },
                        result => result is 7 ? committed : null
                    )
            );
    }

    [Fact]
    public async Task Each_of_the_staff_has_keys_of_their_own()
    {
        var staff = await auction.Site.ClientAsync(Role.Operator);
        var admin = await auction.Site.ClientAsync(Role.Admin);
        var newcomer = new
        {
            id = "KEYED",
            kind = "trader",
            name = "Keyed",
        };
        var statuses = new List<int>();

        foreach (var user in new[] { staff, staff, admin })
            statuses.Add(
                (int)
                    (
                        await SendAsync(
                            user,
                            HttpMethod.Post,
                            "/api/v1/operator/participants",
                            JsonContent.Create(newcomer),
                            (Key, "add")
                        )
                    ).StatusCode
            );

        Assert.Equal([200, 200, 422], statuses);
    }

    [Fact]
    public async Task A_stale_tab_neither_replaces_nor_retracts_a_colleague_s_version()
    {
        const string Page = "/participant/portfolios/AUC_MN_2027_M03";
        var (_, client) = await BidderAsync();
        var file = TestMarket.Csv(await Bid(9).ReadAsStringAsync());
        var empty = Seen(await client.PageAsync(Page));
        await BidAsync(client, Portfolios, 1).JsonAsync();
        var first = Seen(await client.PageAsync($"{Page}/orders"));
        await BidAsync(client, Portfolios, 2).JsonAsync();

        Assert.Contains(
            "version 2 is submitted",
            (await client.SubmitAsync($"{Page}/orders?handler=retract", first)).Faults()
        );
        Assert.Contains("version 2 is submitted", (await UploadAsync("draft", "main", first)).Faults());
        var refused = await UploadAsync("submit", "main", empty);
        Assert.Contains("version 2 is submitted", refused.Faults());

        // The second is a double click.
        Assert.Contains("Version 3", (await UploadAsync("submit", "main", Seen(refused))).TextOf("#receipt"));
        Assert.Contains("Version 3", (await UploadAsync("submit", "main", Seen(refused))).TextOf("#receipt"));
        Assert.Equal("The draft is saved.", (await UploadAsync("draft", "a=1, b", empty)).Flash());

        Task<IDocument> UploadAsync(string handler, string name, (string, object) seen) =>
            client.SubmitAsync($"{Page}?handler={handler}", ("name", name), ("file", file), seen);

        static (string, object) Seen(IDocument page) =>
            ("seen", page.QuerySelector("[name=seen]")!.GetAttribute("value")!);
    }

    private static async Task<(int Status, string Code, string Detail)> ProblemAsync(Task<HttpResponseMessage> call)
    {
        using var response = await call;
        Assert.False(response.IsSuccessStatusCode, $"{response.RequestMessage!.RequestUri} was not refused.");
        var problem = await response.Content.ReadFromJsonAsync<JsonElement>();
        return ((int)response.StatusCode, $"{problem.GetProperty("code")}", $"{problem.GetProperty("detail")}");
    }

    private static async Task<HttpResponseMessage> SendAsync(
        HttpClient client,
        HttpMethod method,
        string address,
        HttpContent? body,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(method, address) { Content = body };
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        return await client.SendAsync(request);
    }

    private async Task<(string Holder, HttpClient Client)> BidderAsync()
    {
        var holder = await auction.HolderAsync(1_000_000);
        return (holder, await auction.Site.ClientAsync(Role.Participant, holder));
    }

    private Task<HttpResponseMessage> BidAsync(
        HttpClient client,
        string address,
        int mw,
        params (string, string)[] headers
    ) => SendAsync(client, HttpMethod.Post, address, Bid(mw), headers);

    private StringContent Bid(int mw)
    {
        var order = $"B,on,buy,{auction.Path.Source},{auction.Path.Sink}";
        return new($"id,tou,side,source,sink,mw,price\n{order},0,1\n{order},{mw},1", null, "text/csv");
    }
}
