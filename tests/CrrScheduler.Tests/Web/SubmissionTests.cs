using System.Net;
using System.Net.Http.Json;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Orders;

namespace CrrScheduler.Tests.Web;

public class SubmissionTests
{
    private const string Market = "/api/v1/markets/AUC_MN_2027_M03";

    [Fact]
    public async Task Load_and_bids_go_in_by_form_and_api_and_a_repeated_key_gets_the_first_answer()
    {
        await using var site = await TestSite.StartAsync();
        var client = await site.ClientAsync(Role.Participant);
        await site.Market.RunToAsync("2027-03/forecast-load-window/open");
        var template = (await client.GetStringAsync("/participant/load/2027-03?handler=template"))
            .TrimEnd()
            .Split('\n');
        var load = string.Join(
            '\n',
            template.Select(
                (line, i) =>
                    i == 0
                        ? line
                        : line.TrimEnd(',') + string.Concat(line.Skip(line.TrimEnd(',').Length).Select(_ => ",90"))
            )
        );
        Assert.Equal(1 + 743, template.Length);
        Assert.Equal(
            "Your load forecast is submitted.",
            (await client.SubmitAsync("/participant/load/2027-03", ("file", TestMarket.Csv(load)))).Flash()
        );
        var again = await client
            .PostAsync("/api/v1/load/2027-03", new StringContent(load, null, "application/x-www-form-urlencoded"))
            .JsonAsync();
        Assert.Equal(1, again.GetProperty("version").GetInt32());

        await site.Market.RunToAsync("2027-03/auction-window/open");
        var source = PopulatedSite.Locations.Sources[0];
        var sink = (await site.Market.UseAsync((Roster roster) => roster.GetAsync("LSE_01"))).Laps[0];
        var draft = await client.SubmitAsync(
            "/participant/portfolios/AUC_MN_2027_M03/orders?name=hand&handler=add",
            ("id", "H"),
            ("tou", "On"),
            ("side", "Buy"),
            ("source", source),
            ("sink", sink),
            ("mw", 5),
            ("price", 3),
            ("mw", ""),
            ("price", ""),
            ("mw", 8),
            ("price", 1.5m)
        );
        Assert.Contains("0 at $3.00 · 5 at $3.00 · 8 at $1.50", draft.TextOf());

        var first = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => BidAsync("one", 10).JsonAsync()));
        Assert.Single(first.Select(answer => answer.GetRawText()).Distinct());
        Assert.Equal(2, (await BidAsync("two", 20).JsonAsync()).GetProperty("version").GetInt32());
        Assert.Equal(first[0].GetRawText(), (await BidAsync("one", 10).JsonAsync()).GetRawText());
        Assert.Contains("different request", await (await BidAsync("one", 11)).Content.ReadAsStringAsync());
        Assert.Contains(",20.000,", await client.GetStringAsync($"{Market}/orders.csv"));

        await site.Market.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(await inputs.SettingsAsync() with { AutomaticApproval = false }, "test")
        );
        await site.Market.RunToAsync("2027-03/auction-window/close");
        Assert.Equal(first[0].GetRawText(), (await BidAsync("one", 10).JsonAsync()).GetRawText());
        Assert.Contains("window closed", await (await BidAsync("three", 10)).Content.ReadAsStringAsync());
        Assert.Equal(
            2,
            (await site.Market.RowsAsync<Portfolio>()).Count(each =>
                each is { Participant: "LSE_01", Name: "main", Market.Stage: CrrScheduler.Market.Markets.Stage.Auction }
            )
        );

        // It has cleared, and is not published.
        foreach (
            var address in new[]
            {
                $"{Market}/awards",
                $"{Market}/cuts",
                $"{Market}/prices",
                $"{Market}/totals",
                "/auctions/AUC_MN_2027_M03?handler=csv",
            }
        )
            Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync(address)).StatusCode);

        Task<HttpResponseMessage> BidAsync(string key, int mw)
        {
            var points = new[] { new { mw = 0, price = 4.5m }, new { mw, price = 2m } };
            var body = JsonContent.Create(
                new
                {
                    orders = new[]
                    {
                        new
                        {
                            id = "B1",
                            tou = "on",
                            side = "buy",
                            source,
                            sink,
                            points,
                        },
                    },
                }
            );
            return client.SendAsync(
                new(HttpMethod.Post, $"{Market}/portfolios")
                {
                    Content = body,
                    Headers = { { "Idempotency-Key", key } },
                }
            );
        }
    }
}
