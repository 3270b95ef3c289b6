using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Tests.GridChanges;
using CrrScheduler.Tests.Web;
using static CrrScheduler.Tests.Ledger.TestLedger;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger;

/// <summary>The gate and the audit, as an operator meets them in a browser.</summary>
public sealed class LedgerPageTests
{
    [BrowserFact]
    public async Task An_operator_overrides_a_correction_and_answers_for_a_breach_that_the_audit_finds()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/auction-results");
        var market = site.Market;
        await market.AddTraderAsync("BUYER", 100_000_000);
        var frozen = await market.CaseAsync(Tier1);
        await market.TradeAwardAsync(frozen, "BUYER");
        var study = await market.CorrectAsync(
            Tier1,
            frozen with
            {
                Nominations = [.. frozen.Nominations.Where(order => order.Participant != TestGrid.Lse)],
            }
        );
        var page = await site.BrowseAsync(Role.Operator);

        await page.GotoAsync($"/study/{study.Id}");
        await LookAsync("correction refused", "The ledger's checks refuse this correction");
        await page.FillAsync("[name=overrideReason]", "The two settle the trade between them");
        await page.FollowAsync("button.danger:has-text('Override and publish')");
        Assert.Contains("Findings that were accepted", await page.InnerTextAsync("main"));

        await Sql.ValueAsync(
            market.Database.ConnectionString,
            "SET session_replication_role = replica; DELETE FROM ledger WHERE id = (SELECT min(id) FROM ledger WHERE origin = 'Tor')"
        );
        await market.ReissueAsync(Scaled(TestGrid.Basis, 1.1), March);
        await page.GotoAsync("/operator/ledger");
        await page.FollowAsync("button:has-text('Audit now')");
        await LookAsync("audit breach", "The two settle the trade between them");
        await page.GotoAsync("/operator");
        await LookAsync("today breach", "breach");

        await page.GotoAsync("/operator/ledger");
        await page.FillAsync("form[action*=Accept i] [name=reason]", "The right had ended");
        await page.FollowAsync("button:has-text('Accept these breaches')");
        await LookAsync("audit accepted", "found no breach");
        await page.Context.CloseAsync();

        async Task LookAsync(string name, string shown)
        {
            await page.SaveScreenshotsAsync(name);
            Assert.Contains(shown, await page.InnerTextAsync("main"));
            Assert.Empty(await page.AccessibilityFaultsAsync());
        }
    }
}
