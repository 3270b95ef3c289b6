using System.Net;
using System.Net.Http.Json;
using CrrScheduler.Clearing;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;
using static CrrScheduler.Tests.LoadMigration.MigratingMarket;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.LoadMigration;

public sealed class MigrationCorrectionSiteTests
{
    private const string Run = "/operator/migration/2027-03";
    private const string Moved = "Residential,OLD,NEW,1000,Z1,";

    [Fact]
    public async Task The_API_shows_the_shares_and_corrects_a_run()
    {
        await using var site = await TestSite.StartAsync();
        var market = await JoinAsync(site.Market, Mw.Truncate(750));
        var iso = await site.ClientAsync(Role.Operator);
        var udc = await site.ClientAsync(Role.Udc, Udc);
        await market.FileAsync(March, Moved, oldServes: 1000);

        var receipt = (await udc.GetAsync("/api/v1/udc/migration/filings").JsonAsync()).GetProperty("items")[0];
        Assert.Equal(1, receipt.GetProperty("shares")[0].GetProperty("share").GetDecimal());
        Assert.Contains("above 25%", receipt.GetProperty("warnings")[0].GetString(), StringComparison.Ordinal);
        Assert.Contains("above 25%", await iso.GetStringAsync($"/api/v1{Run}"), StringComparison.Ordinal);
        await market.GoAheadAsync("2027-03/load-migration");

        var mistyped = await iso.PostAsJsonAsync(
            $"/api/v1{Run}/withdrawals",
            new
            {
                udc = Udc,
                reason = "Wrong",
                moves = (string[])["OLD to NEW"],
            }
        );
        Assert.Equal(HttpStatusCode.UnprocessableEntity, mistyped.StatusCode);
        var files = FilesOf(Moved, 100_000);
        using var form = new MultipartFormDataContent
        {
            { new ReadOnlyMemoryContent(files.Transfers.Content), "transfers", "t.csv" },
            { new ReadOnlyMemoryContent(files.Customers.Content), "customers", "c.csv" },
        };
        var id = (await iso.PutAsync($"/api/v1{Run}/corrections/{Udc}?reason=Partial", form).JsonAsync())
            .GetProperty("id")
            .GetGuid();
        await UntilAsync(async () =>
            (await iso.GetAsync($"/api/v1/studies/{id}").JsonAsync()).GetProperty("state").GetString() != "waiting"
        );
        Assert.Equal(
            7.5m,
            (await iso.GetAsync($"/api/v1/studies/{id}/crrs").JsonAsync())
                .GetProperty("items")[0]
                .GetProperty("after")
                .GetDecimal()
        );
        (await iso.PostAsync($"/api/v1/operator/corrections/{id}/publish", null)).EnsureSuccessStatusCode();

        Assert.Equal(["NEW 7.500", "OLD 742.500"], await market.NetAsync(new(2027, 2, 1)));
    }

    [BrowserFact]
    public async Task An_operator_goes_ahead_with_a_held_run_and_then_withdraws_its_filing_in_the_browser()
    {
        await using var site = await TestSite.StartAsync();
        var market = await JoinAsync(site.Market, Mw.Truncate(750));
        await market.FileAsync(March, Moved, oldServes: 1000);
        await site.Market.RunToAsync("2027-03/load-migration");
        var udc = await site.BrowseAsync(Role.Udc, Udc);
        await udc.GotoAsync("/udc/migration");
        await SeeAsync(udc, "OLD loses 100% of its load", "warned receipt");

        var iso = await site.BrowseAsync(Role.Operator);
        iso.Dialog += (_, dialog) => dialog.AcceptAsync();
        await iso.GotoAsync(Run);
        await SeeAsync(iso, "Let a UDC file again", "held migration");
        await iso.FillAsync("form[action$=goAhead] [name=reason]", "The UDC confirms it");
        await iso.ClickAsync("form[action$=goAhead] button");
        await iso.WaitForSelectorAsync("text=The migration goes ahead");
        Assert.Empty((await site.Market.Time.SettleAsync()).Stuck);

        await iso.GotoAsync(Run);
        await iso.SelectOptionAsync("[name=udc]", Udc);
        await iso.FillAsync("[name=reason]", "It counted only those who moved");
        await iso.ClickAsync("button.primary");
        await SeeAsync(iso, "give its corrected files", "refused migration correction");
        await iso.CheckAsync("[name=withdrawFiling]");
        await iso.ClickAsync("button.primary");
        await SeeAsync(iso, "Their CRRs that change", "migration correction");
        await iso.ClickAsync("button.primary");
        await iso.WaitForSelectorAsync("text=This correction is published");

        Assert.Equal(["OLD 750.000"], await market.NetAsync(new(2027, 2, 1)));
        var loser = await site.BrowseAsync(Role.Participant, "OLD");
        await loser.GotoAsync("/participant/migration");
        await SeeAsync(loser, "No load moves to or from you", "corrected migration statement");

        static async Task SeeAsync(IPage page, string text, string name)
        {
            await page.WaitForSelectorAsync($"text={text}");
            await page.SaveScreenshotsAsync(name);
            Assert.Empty(await page.AccessibilityFaultsAsync());
        }
    }
}
