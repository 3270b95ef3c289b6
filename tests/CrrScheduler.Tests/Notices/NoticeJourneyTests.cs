using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;

namespace CrrScheduler.Tests.Notices;

public sealed class NoticeJourneyTests
{
    private const string Lse = "LSE_03";

    [BrowserFact]
    public async Task A_participant_is_notified_submits_and_reads_why_an_order_was_cut()
    {
        await using var server = new MailServer().Start();
        await using var site = await TestNotices.SiteWithEmptyOutboxAsync(server.Settings);
        var market = site.Market;
        var tier1 = new MarketName(TestMarket.March, Stage.Tier1);
        var page = await site.BrowseAsync(Role.Participant, Lse);
        var name = await site.UserAsync(Role.Participant, Lse);
        await CheckPageAsync("/account/inbox?topic=results", "empty");

        await market.RunToAsync("2027-03/tier-1-window/open");
        await market.AttemptedDeliveriesAsync();
        Assert.Single(server.To(name), mail =>
            mail.Subject == "[Simulated] March 2027: Tier 1 nomination window is open"
        );
        await page.FollowAsync("#menu >> text=Inbox");
        await page.Locator("article.unread", new() { HasText = "Tier 1 nomination window is open" }).WaitForAsync();
        await CheckPageAsync("/account/inbox?pageSize=5", "full");
        await page.FollowAsync("text=Mark all read");
        await page.WaitForSelectorAsync("text=Nothing is unread");

        // An order from every source, so that some cross whichever limits fill up.
        var rows = (
            from limit in await market.UseAsync((TierLimits limits) => limits.OfAsync(tier1, Lse))
            from source in PopulatedSite.Locations.Sources
            select $"{limit.Tou},{source},{limit.Lap},{Math.Floor(limit.Mw.Value * 10 / PopulatedSite.Locations.Sources.Count) / 10}"
        ).ToList();
        var orders = TestMarket.Csv(
            string.Join('\n', rows.Select((row, i) => $"N{i},{row}").Prepend("id,tou,source,sink,mw"))
        );
        await page.FollowAsync("#menu >> text=Windows");
        await page.FollowAsync($"a.primary[href$='{tier1}']");
        await page.SetInputFilesAsync(
            "[type=file]",
            new FilePayload
            {
                Name = orders.Name,
                MimeType = "text/csv",
                Buffer = orders.Content.ToArray(),
            }
        );
        await page.GetByRole(AriaRole.Button, new() { Name = "Submit", Exact = true }).FollowAsync();
        Assert.Contains($"{rows.Count} orders", await page.InnerTextAsync("#receipt"), StringComparison.Ordinal);

        await market.RunToAsync("2027-03/tier-1-results");
        await market.AttemptedDeliveriesAsync();
        Assert.Single(server.To(name), mail => mail.Subject == "[Simulated] Your awards in March 2027 tier 1");
        await page.FollowAsync("#menu >> text=Inbox");
        await page.Locator("article.unread", new() { HasText = "Your awards in March 2027 tier 1" }).WaitForAsync();
        Assert.Equal(0, await page.Locator("article", new() { HasText = "closes soon" }).CountAsync());
        await page.FollowAsync("#menu >> text=Awards");
        await page.FollowAsync($"a[href$='/awards/{tier1}']");
        await page.FollowAsync("a[href='?cut=true']");
        await page.WaitForSelectorAsync("a[href='?cut=true'][aria-current]");
        Assert.DoesNotContain("awarded in full", await page.InnerTextAsync("main"), StringComparison.Ordinal);
        await page.Locator("text=Why?").First.FollowAsync();
        Assert.Contains("filled up", await page.InnerTextAsync("#reason"), StringComparison.Ordinal);
        Assert.NotEqual(0, await page.Locator("#limits tbody tr").CountAsync());

        await page.GotoAsync("/account/subscriptions");
        await page.Locator("form:has([name=address]) [value=Results]").UncheckAsync();
        await page.FollowAsync("button:text-is('Save')");
        await page.WaitForSelectorAsync("[role=status]");
        Assert.DoesNotContain(Topic.Results, (await market.RowsAsync<Subscription>()).Single().Topics);
        await CheckPageAsync("/account/subscriptions", "full");
        await CheckPageAsync("/account/mail?pageSize=3", "full");
        await page.Context.CloseAsync();

        page = await site.BrowseAsync(Role.Operator);
        await CheckPageAsync("/operator/deliveries?search=your+awards", "full");
        Assert.Equal("Sent", await page.InnerTextAsync("tbody .badge"));
        await page.Context.CloseAsync();

        async Task CheckPageAsync(string address, string state)
        {
            await page.GotoAsync(address);
            Assert.Empty(await page.AccessibilityFaultsAsync());
            await page.SaveScreenshotsAsync($"{address}-{state}");
        }
    }
}
