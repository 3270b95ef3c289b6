using System.IO.Compression;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Tests.Commands;
using CrrScheduler.Tests.Web;
using Microsoft.EntityFrameworkCore;
using static CrrScheduler.Tests.Portal.SettledSite;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Portal;

[Collection(nameof(SettledSite))]
public sealed class ProofTests(SettledSite settled)
{
    private const string Lse = "LSE_01";
    private const string Result = "2027_M03-on/result";
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);
    private static readonly MarketName Auction = new(March, Stage.Auction);

    [Fact]
    public async Task Every_participants_proof_of_every_market_passes_and_holds_nothing_of_anothers_orders()
    {
        var holders = (await settled.Market.RowsAsync<Participant>()).FindAll(each => each.Kind != ParticipantKind.Udc);
        var runs = await settled.Market.RowsAsync<ClearingRun>();
        Assert.Equal(3, runs.DistinctBy(run => run.Market).Count());
        foreach (var market in runs.GroupBy(run => run.Market))
        {
            foreach (var holder in holders.Select(each => each.Id))
            {
                var proof = await ProofAsync(market.Key, holder);
                var (code, _, faults) = await VerifyAsync(proof);
                Assert.Equal((0, ""), (code, faults));

                // Each order's id begins with its owner's.
                var text = string.Concat(proof.Values);
                Assert.DoesNotContain(holders, other =>
                    other.Id != holder && text.Contains(other.Id, StringComparison.Ordinal)
                );
                foreach (var run in market)
                {
                    var published = (
                        await settled.Market.UseAsync((ClearedMarkets cleared) => cleared.ResultAsync(run))
                    ).Awards;
                    var awards = Rows(proof[$"{run.Slot}/result/awards.csv"]);
                    var (file, mw) = market.Key == Auction ? ("bids.csv", 3) : ("nominations.csv", 4);
                    Assert.All(Rows(proof[$"{run.Slot}/{file}"]), order => Assert.Equal(holder, order[1]));
                    Assert.Equal(
                        published
                            .Where(each =>
                                each.Mw > Mw.Zero || each.Id.StartsWith($"{holder}:", StringComparison.Ordinal)
                            )
                            .Select(each => each.Mw.Value)
                            .Order(),
                        awards.Select(row => Number(row[mw])).Order()
                    );
                }
            }
        }
    }

    [Theory]
    [InlineData("withheld", "own-orders")]
    [InlineData("price", "prices")]
    [InlineData("overload", "feasible")]
    [InlineData("unfilled", "limits-full")]
    public async Task A_wrong_result_fails(string wrong, string check)
    {
        var proof = await ProofAsync(wrong == "withheld" ? Tier1 : Auction, Lse);
        switch (wrong)
        {
            case "withheld":
                Change(
                    "awards.csv",
                    row => row[0].StartsWith(Lse, StringComparison.Ordinal) && row[1] == "award" && Number(row[4]) > 1,
                    4,
                    by: -1
                );
                break;
            case "price":
                Change("prices.csv", _ => true, 1, by: 1);
                break;
            case "overload":
                Change("awards.csv", row => row[0].StartsWith("other", StringComparison.Ordinal), 3, by: 50_000);
                break;
            default:
                var limit = Rows(proof[$"{Result}/binding.csv"])[0];
                proof[$"{Result}/binding.csv"] +=
                    $"{limit[0]},{limit[1]},{(limit[2] == "forward" ? "reverse" : "forward")},0.001\n";
                break;
        }

        var (code, table, faults) = await VerifyAsync(proof);

        Assert.Equal(1, code);
        Assert.Contains($"2027_M03-on,{check},failed", table);
        Assert.DoesNotContain("2027_M03-off", faults);

        void Change(string file, Predicate<string[]> where, int column, decimal by)
        {
            var row = Rows(proof[$"{Result}/{file}"]).Find(where)!;
            var before = string.Join(',', row);
            row[column] = $"{Number(row[column]) + by}";
            proof[$"{Result}/{file}"] = proof[$"{Result}/{file}"]
                .Replace(before, string.Join(',', row), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(Stage.Tier1, "nominations.csv")]
    [InlineData(Stage.Auction, "bids.csv")]
    public async Task An_order_that_was_left_out_fails_against_the_file_of_its_receipt(Stage stage, string orders)
    {
        var market = new MarketName(March, stage);
        var proof = await ProofAsync(market, Lse);
        var options = new List<string>();
        foreach (var portfolio in await settled.Market.UseAsync((OrderBook book) => book.SubmittedAsync(market, Lse)))
        {
            options.AddRange("--orders", NewFile("orders.csv"));
            await File.WriteAllBytesAsync(
                options[^1],
                (await settled.Market.UseAsync((OwnPortfolios own) => own.FileAsync(portfolio))).Content
            );
        }

        var (code, table, faults) = await VerifyAsync(proof, [.. options]);
        Assert.Equal((0, ""), (code, faults));
        Assert.Contains("as-submitted,passed", table);

        var lost = Rows(proof[$"2027_M03-on/{orders}"])[0][0];
        foreach (
            var file in proof.Keys.Where(name => name.StartsWith("2027_M03-on", StringComparison.Ordinal)).ToList()
        )
            proof[file] = file.EndsWith(orders, StringComparison.Ordinal)
                ? string.Join(
                    '\n',
                    proof[file].Split('\n').Where(line => !line.StartsWith($"{lost},", StringComparison.Ordinal))
                )
                : proof[file];
        (code, _, faults) = await VerifyAsync(proof, [.. options]);
        Assert.Equal(1, code);
        Assert.Contains($"{lost[(Lse.Length + 1)..]}: was submitted, but is not in the clearing", faults);
    }

    [Fact]
    public async Task One_button_checks_it_and_only_those_who_signed_get_the_files()
    {
        var client = await settled.Site.ClientAsync(Role.Participant, Lse);
        var address = (await client.PageAsync($"/participant/awards/{Auction}"))
            .QuerySelector(".button.primary")!
            .GetAttribute("href")!;
        using var download = await client.GetAsync($"/api/v1/markets/{Auction}/proof");

        Assert.StartsWith("The proof holds", (await client.PageAsync(address)).TextOf("#verdict"));
        Assert.Equal("application/zip", download.Content.Headers.ContentType!.MediaType);
        Assert.Equal(
            await download.Content.ReadAsByteArrayAsync(),
            await client.GetByteArrayAsync($"{address}?handler=zip")
        );
        Assert.Contains("not-published", await RefusalAsync("/api/v1/markets/AUC_MN_2027_M04/proof"));

        await SignAsync(false);
        var unsigned = await client.PageAsync(address);
        string[] refusals =
        [
            await RefusalAsync($"/api/v1/markets/{Auction}/proof"),
            await RefusalAsync($"{address}?handler=zip"),
        ];
        await SignAsync(true);
        Assert.StartsWith("The proof holds", unsigned.TextOf("#verdict"));
        Assert.Null(unsigned.QuerySelector("a[href*=zip]"));
        Assert.Contains("nda-required", refusals[0]);
        Assert.Contains("non-disclosure", refusals[1]);

        Task SignAsync(bool signed) =>
            settled.Market.UseAsync(
                (CrrDb db) =>
                    db.Set<Participant>()
                        .Where(each => each.Id == Lse)
                        .ExecuteUpdateAsync(set => set.SetProperty(each => each.SignedNda, signed))
            );

        async Task<string> RefusalAsync(string at)
        {
            var visit = await PopulatedSite.VisitAsync(client, at);
            Assert.Equal(404, visit.Status);
            return visit.Body;
        }
    }

    private static string NewFile(string name) =>
        Path.Combine(Directory.CreateDirectory(TestPostgres.NewDataFolder()).FullName, name);

    private static async Task<(int Code, string Output, string Error)> VerifyAsync(
        Dictionary<string, string> proof,
        params string[] options
    )
    {
        var path = NewFile("proof.zip");
        await using (var zip = await ZipFile.OpenAsync(path, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in proof)
            {
                await using var entry = new StreamWriter(await zip.CreateEntry(name).OpenAsync());
                await entry.WriteAsync(text);
            }
        }

        return await Terminal.CrrAsync(["verify-own", path, "--format", "csv", .. options]);
    }

    private async Task<Dictionary<string, string>> ProofAsync(MarketName market, string holder) =>
        Unzip(
            (
                await settled.Market.UseAsync((OwnProofs proofs) => proofs.TakeAsync(market, holder, "test"))
            ).Content.ToArray()
        );
}
