using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Tests.Faults;
using CrrScheduler.Tests.Web;
using static CrrScheduler.Tests.Portal.SettledSite;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Portal;

[Collection(nameof(SettledSite))]
public sealed class InventoryTests(SettledSite settled)
{
    private static readonly MarketName Auction = new(March, Stage.Auction);

    [Fact]
    public async Task Anyone_reads_the_outstanding_crrs_with_their_holders()
    {
        var anyone = settled.Site.Anonymous();
        var ledger = await settled.Market.UseAsync((CrrLedger crrs) => crrs.DuringAsync(March.Term));

        var listed = Rows(await anyone.GetStringAsync("/api/v1/inventory.csv?period=2027_M03"));
        var one = await anyone.GetAsync("/api/v1/inventory?period=2027_M03&holder=LSE_02&pageSize=1").JsonAsync();
        var outstanding = Rows(await anyone.GetStringAsync("/inventory?handler=csv"));

        Assert.Equal(
            ledger.Select(crr => $"{crr.Holder},{crr.Source},{crr.Sink},{crr.Mw}").Order(),
            listed.Select(row => string.Join(',', row[..4])).Order()
        );
        Assert.Equal(ledger.Count(crr => crr.Holder == "LSE_02"), one.GetProperty("total").GetInt32());
        Assert.Equal(
            ["holder", "source", "sink", "mw", "hedge", "tou", "firstDay", "lastDay", "origin", "market"],
            one.GetProperty("items")[0].EnumerateObject().Select(field => field.Name)
        );

        // March is over.
        Assert.NotEmpty(outstanding);
        Assert.DoesNotContain(outstanding, row => row[7] == "2027-03-31");
    }

    [Theory]
    [InlineData(Stage.Tier1)]
    [InlineData(Stage.Auction)]
    public async Task A_markets_awards_are_those_in_the_ledger_by_holder_and_path(Stage stage)
    {
        var market = new MarketName(March, stage);
        var issued = (await settled.Market.RowsAsync<LedgerEntry>()).Where(crr => crr.Cause == $"{market}");

        var awards = Rows(await settled.Site.Anonymous().GetStringAsync($"/api/v1/markets/{market}/results.csv"));

        Assert.NotEmpty(awards);
        Assert.Equal(
            Sums(issued.Select(crr => ($"{crr.Holder},{Table.Text(crr.Tou)},{crr.Source},{crr.Sink}", crr.Mw.Value))),
            Sums(
                awards.Select(row =>
                    (
                        $"{row[0]},{row[2]},{(row[3] == "sell" ? $"{row[7]},{row[6]}" : $"{row[6]},{row[7]}")}",
                        Number(row[8])
                    )
                )
            )
        );
        Assert.All(awards, row => Assert.True(Number(row[8]) > 0 && row[9].Length > 0 == (stage == Stage.Auction)));

        static Dictionary<string, decimal> Sums(IEnumerable<(string Key, decimal Mw)> rows) =>
            rows.GroupBy(row => row.Key).ToDictionary(same => same.Key, same => same.Sum(row => row.Mw));
    }

    [Fact]
    public async Task Nothing_names_a_holder_while_the_setting_is_off()
    {
        string[] files =
        [
            "/api/v1/inventory",
            "/api/v1/inventory.csv",
            "/inventory?handler=csv",
            $"/api/v1/markets/{Auction}/results",
            $"/api/v1/markets/{Auction}/results.csv",
            $"/inventory/awards/{Auction}?handler=csv",
        ];
        string[] pages = ["/inventory", $"/inventory/awards/{Auction}"];
        var anyone = settled.Site.Anonymous();

        await PublishAsync(settled.Market, false);
        var off = await VisitAsync();
        await PublishAsync(settled.Market, true);

        Assert.Equal([.. files.Select(_ => 404), 200, 200], off.Select(visit => visit.Status));
        Assert.All(off, visit => Assert.Contains("does not publish who holds", visit.Body));
        Assert.All(off, visit => Assert.DoesNotContain("LSE_0", visit.Body));
        Assert.All(await VisitAsync(), visit => Assert.Contains("LSE_0", visit.Body));

        Task<Visit[]> VisitAsync() =>
            Task.WhenAll(files.Concat(pages).Select(address => PopulatedSite.VisitAsync(anyone, address)));
    }

    [Fact]
    public async Task A_market_from_an_earlier_release_publishes_nothing_until_its_operator_says_so()
    {
        var dump = Directory
            .GetFiles(Path.Combine(AppContext.BaseDirectory, "Dumps"), "*.sql.gz")
            .Min(StringComparer.Ordinal)!;
        await using var market = await Dumps.OpenAsync(await Dumps.RestorePlainAsync(dump), NoWorker);
        Assert.False(await IsPublishedAsync());

        await market.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(await inputs.SettingsAsync() with { PlanAheadDays = 90 }, "operator")
        );
        Assert.False(await IsPublishedAsync());

        await PublishAsync(market, true);
        Assert.True(await IsPublishedAsync());

        Task<bool> IsPublishedAsync() => market.UseAsync((Inventory inventory) => inventory.IsPublishedAsync());
    }

    [Fact]
    public async Task A_released_model_has_the_crrs_that_the_next_market_took_as_fixed()
    {
        var client = await settled.Site.ClientAsync(Role.Participant);
        var ledger = await settled.Market.UseAsync((CrrLedger crrs) => crrs.DuringAsync(March.Term));

        foreach (var (version, stage) in new[] { ("fnm-v2", Stage.Tier1), ("fnm-v3", Stage.Tier2) })
        {
            var frozen = await settled.Market.UseAsync(
                async (ClearedMarkets cleared) =>
                    await cleared.CaseAsync((await cleared.PublishedAsync(new(March, stage)))[0])
            );
            Assert.Equal(
                frozen.Fixed.Select(crr => $"{crr.Source},{crr.Sink},{crr.Mw}").Order(),
                await FixedAsync($"{version}/2027_M03/on")
            );
        }

        Assert.Equal(
            ledger.Where(crr => crr.Tou == TimeOfUse.On).Select(crr => $"{crr.Source},{crr.Sink},{crr.Mw}").Order(),
            await FixedAsync("fnm-v2/2027_M03/on?current=true")
        );

        async Task<IEnumerable<string>> FixedAsync(string release)
        {
            var rows = Rows(Unzip(await client.GetByteArrayAsync($"/api/v1/models/2027-03/{release}"))["fixed.csv"]);
            Assert.NotEmpty(rows);
            Assert.All(rows, row => Assert.Matches("^fixed-[0-9]+$", row[0]));
            return rows.Select(row => string.Join(',', row[1..4])).Order();
        }
    }

    private static Task PublishAsync(TestMarket market, bool publishes) =>
        market.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(
                    await inputs.SettingsAsync() with
                    {
                        PublishHoldings = publishes,
                    },
                    "operator"
                )
        );
}
