using System.Net;
using System.Net.Http.Json;
using CrrScheduler.Clearing;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.LoadMigration;

public sealed class MigrationSiteTests
{
    private const string Transfers =
        "udc,class,from,to,customers,id\nGRID,Residential,OLD,SOON,10,T1\nGRID,Residential,OLD,SOON,10,T1\n";
    private const string Customers = "udc,lse,class,customers\nGRID,OLD,Residential,100\n";

    [Fact]
    public async Task A_UDC_files_an_operator_enters_a_move_and_each_LSE_sees_its_own_statement()
    {
        await using var site = await TestSite.StartAsync();
        await MigratingMarket.JoinAsync(site.Market, Mw.Truncate(750));
        var udc = await site.ClientAsync(Role.Udc, "GRID");
        var iso = await site.ClientAsync(Role.Operator);
        var loser = await site.ClientAsync(Role.Participant, "OLD");
        var other = await site.ClientAsync(Role.Participant, "NEW");

        var page = await udc.SubmitAsync(
            "/udc/migration?handler=file",
            ("process", "2027-03"),
            ("transfers", Csv(Transfers.Replace("GRID", "UDC_01"), "mine.csv")),
            ("customers", Csv(Customers)),
            ("rates", Csv(MigratingMarket.Rates))
        );
        Assert.Contains("mine.csv, line 2, column udc", page.Faults(), StringComparison.Ordinal);

        using var form = new MultipartFormDataContent
        {
            { new StringContent(Transfers), "transfers", "t.csv" },
            { new StringContent(Customers), "customers", "c.csv" },
            { new StringContent(MigratingMarket.Rates), "rates", "r.csv" },
        };
        Assert.Equal(
            10,
            (await udc.PutAsync("/api/v1/udc/migration/filings/2027-03", form).JsonAsync())
                .GetProperty("customersMoved")
                .GetInt32()
        );
        Assert.Contains(
            "t.csv, line 3: T1 was sent 2 times",
            (await udc.PageAsync("/udc/migration")).TextOf(),
            StringComparison.Ordinal
        );
        Assert.Equal(HttpStatusCode.OK, (await udc.GetAsync("/udc/migration?handler=templates")).StatusCode);

        var forgotMw = await iso.PostAsJsonAsync(
            "/api/v1/operator/migration/2027-03/moves",
            new
            {
                udc = "GRID",
                from = "OLD",
                to = "SOON",
                reason = "Border",
            }
        );
        Assert.Equal(HttpStatusCode.UnprocessableEntity, forgotMw.StatusCode);
        page = await iso.SubmitAsync(
            "/operator/migration/2027-03?handler=move",
            ("udc", "GRID"),
            ("from", "OLD"),
            ("to", "SOON"),
            ("mw", "51.25"),
            ("season", "1"),
            ("tou", "on"),
            ("reason", "Border")
        );
        Assert.Equal("The move is entered.", page.Flash());
        await site.Market.RunToAsync("2027-03/load-migration");

        Assert.Contains(
            "20.0000%",
            (await loser.PageAsync("/participant/migration")).TextOf(".stats"),
            StringComparison.Ordinal
        );
        Assert.EndsWith(
            ",750.000,102.5,512.5,150.000,OLD\n",
            await loser.GetStringAsync("/participant/migration/2027-02-01?handler=crrs"),
            StringComparison.Ordinal
        );
        Assert.Equal("2027-02-01", (await loser.GetAsync("/api/v1/migration/statements").JsonAsync())[0].GetString());
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await other.GetAsync("/api/v1/migration/statements/2027-02-01")).StatusCode
        );
        Assert.Equal(
            150,
            (await iso.GetAsync("/api/v1/operator/held-crrs").JsonAsync())
                .GetProperty("items")[0]
                .GetProperty("mw")
                .GetDecimal()
        );
        Assert.Equal(
            "succeeded",
            (await iso.GetAsync("/api/v1/operator/migration/2027-03").JsonAsync()).GetProperty("state").GetString()
        );
    }

    [BrowserFact]
    public async Task An_operator_lets_a_UDC_file_late_in_the_browser()
    {
        await using var site = await TestSite.StartAsync();
        await MigratingMarket.JoinAsync(site.Market, Mw.Truncate(750));
        await site.Market.RunToAsync("2027-03/load-migration");

        var iso = await site.BrowseAsync(Role.Operator);
        await VisitAsync(iso, "/operator/migration");
        await iso.FillAsync("form[action$=late] [name=reason]", "Billing outage");
        await iso.FollowAsync("form[action$=late] button");
        await iso.WaitForSelectorAsync("text=May file late");

        var udc = await site.BrowseAsync(Role.Udc, "GRID");
        await udc.GotoAsync("/udc/migration");
        foreach (
            var (name, text) in new[]
            {
                ("transfers", Transfers),
                ("customers", Customers),
                ("rates", MigratingMarket.Rates),
            }
        )
        {
            await udc.SetInputFilesAsync(
                $"[name={name}]",
                new FilePayload
                {
                    Name = $"{name}.csv",
                    MimeType = "text/csv",
                    Buffer = Csv(text).Content.ToArray(),
                }
            );
        }

        await udc.SaveScreenshotsAsync("migration upload");
        await udc.FollowAsync("button.primary");
        await udc.WaitForSelectorAsync("text=Filed as version 1: 10 customers moved.");
        Assert.Empty((await site.Market.Time.SettleAsync()).Stuck);
        await VisitAsync(udc, "/udc/migration");
        await VisitAsync(await site.BrowseAsync(Role.Participant, "OLD"), "/participant/migration");
        await site.Market.RunToAsync("2027-03/auction-window/open");
        await VisitAsync(iso, "/operator/migration/held");
        await iso.FillAsync("[name=reason]", "Never registered");
        await iso.FollowAsync("button.primary");
        await iso.WaitForSelectorAsync("text=On offer: 1 CRR held for SOON.");

        static async Task VisitAsync(IPage page, string address)
        {
            Assert.True((await page.GotoAsync(address))!.Ok);
            await page.SaveScreenshotsAsync(address);
            Assert.Empty(await page.AccessibilityFaultsAsync());
        }
    }
}
