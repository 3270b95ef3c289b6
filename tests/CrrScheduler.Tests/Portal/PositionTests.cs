using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Tests.Web;
using static CrrScheduler.Tests.Portal.SettledSite;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Portal;

[Collection(nameof(SettledSite))]
public sealed class PositionTests(SettledSite settled)
{
    private const string Lse = "LSE_01";

    [Fact]
    public async Task A_statement_line_leads_to_hourly_prices_that_add_up_to_it_and_to_its_paths_history()
    {
        var client = await settled.Site.ClientAsync(Role.Participant, Lse);
        var (index, line) = (await LinesAsync())
            .Index()
            .First(each => each.Item is { Charge: Charge.CrrPayment, Path.Tou: TimeOfUse.On, Amount: not 0 });
        var path = line.Path!;
        var address = $"2027-03/lines/{index + 1}";

        var hours = Rows(await client.GetStringAsync($"/api/v1/statements/{address}/prices.csv"));
        var history = await client
            .GetAsync($"/api/v1/paths?source={path.Source.ToLowerInvariant()}&sink={path.Sink}&tou=on")
            .JsonAsync();

        var perMw = hours.Sum(hour => Number(hour[6]) - Number(hour[5]));
        Assert.Equal(432, hours.Count);
        Assert.Equal(
            line.Amount,
            (await client.GetAsync($"/api/v1/statements/{address}/prices").JsonAsync())
                .GetProperty("total")
                .GetDecimal()
        );
        Assert.Equal(line.Amount, decimal.Round(perMw * path.Mw.Value, 2, MidpointRounding.AwayFromZero));
        Assert.NotNull((await client.PageAsync("/statements/month/2027-03")).QuerySelector($"a[href*='{address}?']"));
        Assert.Null((await client.PageAsync($"/statements/month/{address}")).QuerySelector("main .note.warn"));
        var march = history
            .GetProperty("months")
            .EnumerateArray()
            .Single(month => month.GetProperty("month").GetString() == "2027-03");
        Assert.Equal(decimal.Round(perMw, 4), march.GetProperty("paid").GetDecimal());
        Assert.Equal(await PriceAsync(path.Source, path.Sink), march.GetProperty("monthPrice").GetDecimal());

        foreach (
            var none in new[]
            {
                0,
                1 + (await LinesAsync()).Index().First(each => each.Item.Charge == Charge.HoldingFee).Index,
                99_999,
            }
        )
            Assert.Equal(
                404,
                (await PopulatedSite.VisitAsync(client, $"/api/v1/statements/2027-03/lines/{none}/prices")).Status
            );
        var other = await settled.Site.ClientAsync(Role.Participant, "LSE_02");
        Assert.DoesNotContain(
            Lse,
            (await PopulatedSite.VisitAsync(other, $"/api/v1/statements/{address}/prices?holder={Lse}")).Body
        );
    }

    [Fact]
    public async Task Positions_are_the_ledgers_net_with_the_auctions_prices_and_the_statements_payments()
    {
        var client = await settled.Site.ClientAsync(Role.Participant, Lse);
        var held = await settled.Market.UseAsync((CrrLedger ledger) => ledger.DuringAsync(March.Term, Lse));
        var paid = (await LinesAsync()).Where(line => line.Charge is Charge.CrrPayment or Charge.Shortfall).ToList();

        var report = await client.GetAsync("/api/v1/positions?on=2027-03-01&holder=LSE_02").JsonAsync();
        var rows = Rows(await client.GetStringAsync("/holdings?on=2027-03-01&handler=positions"));

        Assert.Equal(Lse, report.GetProperty("holder").GetString());
        Assert.Equal(
            paid.Sum(line => line.Amount),
            report.GetProperty("paid").GetDecimal() - report.GetProperty("unsettled").GetDecimal()
        );
        Assert.Equal(paid.Count(line => line.Charge == Charge.CrrPayment), rows.Count);
        foreach (var row in rows.Where(row => row[2] == "on"))
        {
            var net = held.Where(crr => crr is { Tou: TimeOfUse.On, IsExistingRight: false })
                .Sum(crr =>
                    (crr.Source, crr.Sink) == (row[0], row[1]) ? crr.Mw.Value
                    : (crr.Sink, crr.Source) == (row[0], row[1]) ? -crr.Mw.Value
                    : 0
                );
            Assert.Equal(net, Number(row[4]));
            Assert.InRange(Number(row[6]) - (net * await PriceAsync(row[0], row[1])), -0.005m, 0.005m);
        }
    }

    [Fact]
    public async Task Payments_count_from_day_ahead_prices_before_their_month_is_settled()
    {
        await using var market = await StartAtAsync("2027-03/auction-results", node: NoWorker);
        var crr = new Crr(
            "C",
            "TRADER_01",
            "FROM",
            "TO",
            Mw.Truncate(2),
            Hedge.Obligation,
            TimeOfUse.On,
            March.Term,
            Origin.Merchant
        );
        var calendar = await market.UseAsync((MarketInputs inputs) => inputs.CalendarAsync());
        var prices = new MonthPrices(calendar, March);
        Array.Fill(prices.Open("FROM"), 0);
        Array.Fill(prices.Open("TO"), 3 * MonthPrices.PerDollar);
        await market.IssueAsync(crr);
        await market.UseAsync((DayAheadPrices stored) => stored.AddAsync([prices], "test"));
        await market.JumpToAsync(calendar.StartOf(new(2027, 3, 2)));

        var report = await market.UseAsync((OwnPositions positions) => positions.OnAsync("TRADER_01", day: null));

        // Two days of 16 hours, 2 MW and $3.
        Assert.Equal(192, report.Positions.Single(each => each.Source == "FROM").Paid);
        Assert.Equal(report.Paid, report.Unsettled);
    }

    [BrowserFact]
    public async Task A_holder_goes_from_what_is_in_force_to_a_path_and_from_a_statement_to_its_prices()
    {
        var page = await settled.Site.BrowseAsync(Role.Participant, Lse);
        await page.GotoAsync("/holdings");
        Assert.Equal("In force", await page.InnerTextAsync(".tabs [aria-current]"));
        await page.FillAsync("[name=on]", "2027-03-01");
        await page.FollowAsync("main form.fields button");
        await LookAsync("holdings");

        var path = await page.Locator("#positions a").First.InnerTextAsync();
        await page.FollowAsync("#positions a");
        Assert.StartsWith(path, await page.InnerTextAsync("h1"));
        Assert.Contains("Monthly auction", await page.InnerTextAsync(".chart .legend"));
        await LookAsync("path");

        await page.FillAsync("[name=source]", "NOWHERE");
        await page.FollowAsync("main form.fields button");
        Assert.Contains("NOWHERE", await page.InnerTextAsync("[role=alert]"));

        await page.GotoAsync("/statements/month/2027-03");
        await page.FollowAsync("text=hourly prices");
        await LookAsync("line");
        await page.Context.CloseAsync();

        async Task LookAsync(string name)
        {
            Assert.Empty(await page.AccessibilityFaultsAsync());
            await page.SaveScreenshotsAsync($"desk-{name}");
        }
    }

    private Task<IReadOnlyList<StatementLine>> LinesAsync() =>
        settled.Market.UseAsync(
            async (StatementStore statements) => await statements.LinesAsync(await statements.OfAsync(Lse, March))
        );

    private async Task<decimal> PriceAsync(string source, string sink)
    {
        var posted = await settled.Market.UseAsync(
            (PublicResults results) => results.PricesAsync(new(March, Stage.Auction))
        );
        return At(source) - At(sink);

        decimal At(string location) =>
            posted.Single(each => (each.Location, each.Tou) == (location, TimeOfUse.On)).Price;
    }
}
