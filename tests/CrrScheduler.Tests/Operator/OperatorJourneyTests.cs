using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;

namespace CrrScheduler.Tests.Operator;

public sealed class OperatorJourneyTests
{
    [BrowserFact]
    public async Task An_operator_moves_a_window_and_approves_its_results()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/fnm-v2");
        var market = site.Market;
        await market.UseAsync((MarketInputs inputs) => inputs.SetSettingsAsync(new OperatingSettings(), "test"));
        var page = await site.BrowseAsync(Role.Operator);

        await page.GotoAsync("/operator/timeline");
        await CheckAsync("timeline");
        await page.GetByLabel("March 2027: Tier 1 nomination window").FollowAsync();
        await Press(AriaRole.Link, "Move");
        await page.GetByLabel("Opens").FillAsync("2027-02-12T08:00");
        await Press(AriaRole.Button, "Preview");
        // The results then fall on the next business day, and Monday the 15th is a holiday.
        Assert.Contains(
            "Tier 1 results will be published on Tue 16 Feb 2027, 15:00 PST",
            await page.InnerTextAsync(".warnings")
        );
        await CheckAsync("move");
        await page.GetByLabel("Reason").FillAsync("The portal is down for maintenance");
        await Press(AriaRole.Button, "Confirm and tell participants");
        Assert.Contains("steps moved", await page.InnerTextAsync("[role=status]"));
        Assert.Contains("Fri 12 Feb 2027, 08:00 PST to Fri 12 Feb 2027, 17:00 PST", await page.InnerTextAsync(".lead"));
        Assert.Contains(await market.RowsAsync<Notice>(), notice => notice.Subject == "March 2027: schedule changed");

        await market.RunToAsync("2027-03/tier-1-results");
        Assert.DoesNotContain(await market.RowsAsync<Publication>(), each => each.Cause == "ALLOC_MN_2027_M03_T1");
        await page.GotoAsync("/operator");
        await CheckAsync("today");
        await Press(AriaRole.Link, "Review");
        await page.GetByLabel("Reason").FillAsync("In line with February");
        await CheckAsync("review");
        await Press(AriaRole.Button, "Approve");
        Assert.StartsWith("Approved", await page.InnerTextAsync("[role=status]"));

        await market.Time.SettleAsync();
        await page.ReloadAsync();
        Assert.Contains("Published on Tue 16 Feb 2027, 15:00 PST", await page.InnerTextAsync(".lead"));
        Assert.Equal(
            "operator@example.org",
            (await market.RowsAsync<Publication>()).Single(each => each.Cause == "ALLOC_MN_2027_M03_T1").ApprovedBy
        );
        await page.Context.CloseAsync();

        Task Press(AriaRole role, string name) =>
            page.Locator("main").GetByRole(role, new() { Name = name, Exact = true }).FollowAsync();

        async Task CheckAsync(string name)
        {
            Assert.Empty(await page.AccessibilityFaultsAsync());
            await page.SaveScreenshotsAsync($"operator journey {name}");
        }
    }
}
