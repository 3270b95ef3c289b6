using System.Text;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Tests.Inputs;
using CrrScheduler.Tests.Ledger;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;

namespace CrrScheduler.Tests.Desk;

public sealed class DeskJourneyTests
{
    [BrowserFact]
    public async Task An_operator_chases_the_missing_enters_orders_gives_more_time_and_cancels_with_a_colleague()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/tier-1-window/open");
        var market = site.Market;
        var limit = (await market.UseAsync((TierLimits limits) => limits.OfAsync(TestLedger.Tier1, "LSE_01")))[0];
        var page = await site.BrowseAsync(Role.Operator);

        await page.GotoAsync("/operator");
        await page.FollowAsync(".open-window:has-text('Tier 1') >> text=have submitted");
        await page.GetByLabel("Enter orders for LSE_01").FollowAsync();
        await page.GetByLabel("Reason").FillAsync("Asked by phone");
        await page.UploadAsync("orders.csv", Orders(limit.Mw.Value + 1), "Submit for LSE_01");
        Assert.Contains("the limit", await page.InnerTextAsync(".faults"));
        await page.LookAsync("enter");
        await page.UploadAsync("orders.csv", Orders(1), "Submit for LSE_01");
        Assert.Matches(
            @"LSE_01.*Submitted.*operator@example.org \(operator\)",
            (await page.InnerTextAsync("tbody tr:last-child")).ReplaceLineEndings(" ")
        );
        Assert.Contains(await market.RowsAsync<AuditEntry>(), entry =>
            entry is { Action: "enter-orders", Actor: "operator@example.org", Detail: "Version 1: Asked by phone" }
        );
        Assert.Contains(
            "Asked by phone",
            (await NoticesAsync("The operator entered")).Single(notice => notice.Participant == "LSE_01").Body
        );
        await page.LookAsync("submissions");

        await page.FollowAsync("text=Write to those who have not");
        await page.GetByLabel("Text").FillAsync("<b>Please</b>\nsubmit");
        await page.PressButtonAsync("Preview");
        Assert.Equal("<b>Please</b>\nsubmit", await page.InnerTextAsync("#preview p"));
        Assert.Empty(await NoticesAsync("you have not submitted"));
        await page.LookAsync("notice");
        await page.PressButtonAsync("Send this notice");
        var others = (await market.UseAsync((Roster roster) => roster.AllAsync())).Where(each =>
            each.Kind == ParticipantKind.Lse && each.Id != "LSE_01"
        );
        Assert.Equal(
            others.Select(each => each.Id),
            (await NoticesAsync("you have not submitted")).Select(notice => notice.Participant).Order()
        );

        await page.GotoAsync("/operator/move/2027-03/tier-1-window?closes=2027-02-12T12:00");
        await page.GetByLabel("Reason, for the audit log").FillAsync("Our firewall");
        await page.GetByLabel("What participants are told").FillAsync("The portal was slow");
        await page.LookAsync("move");
        await page.PressButtonAsync("Confirm and tell participants");
        var moved = Assert.Single(await NoticesAsync("schedule changed")).Body;
        Assert.EndsWith("Reason: The portal was slow", moved);
        Assert.DoesNotContain("firewall", moved);

        await market.RequireSecondPersonAsync();
        await page.FollowAsync("text=Skip or cancel the market");
        await CancelAsync(page);
        Assert.StartsWith("Your part is recorded", await page.InnerTextAsync("[role=status]"));
        await page.LookAsync("cancel");
        var colleague = await site.BrowseAsync(Role.Admin);
        await colleague.GotoAsync("/operator");
        await colleague.FollowAsync("text=Look at it");
        await colleague.LookAsync("approvals");
        await colleague.FollowAsync("text=Look at it");
        await CancelAsync(colleague);
        Assert.Contains("operator@example.org and admin@example.org ended it", await colleague.InnerTextAsync("main"));
        await colleague.GotoAsync("/operator/step/2027-03/tier-1-window");
        await colleague.LookAsync("cancelled step");
        await colleague.Context.CloseAsync();
        await page.Context.CloseAsync();

        byte[] Orders(decimal mw) =>
            Encoding.UTF8.GetBytes(
                $"id,tou,source,sink,mw\nN1,{limit.Tou},{TestLedger.Map.Sources[0]},{limit.Lap},{mw}\n"
            );

        async Task<List<Notice>> NoticesAsync(string about) =>
            (await market.RowsAsync<Notice>()).FindAll(notice =>
                notice.Subject.Contains(about, StringComparison.Ordinal)
            );

        static async Task CancelAsync(IPage tab)
        {
            await tab.GetByLabel("cannot be undone").CheckAsync();
            await tab.GetByLabel("Reason").FillAsync("The model was wrong");
            await tab.PressButtonAsync("Cancel the market");
        }
    }
}
