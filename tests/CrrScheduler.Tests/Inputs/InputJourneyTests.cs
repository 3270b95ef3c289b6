using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Simulation;
using CrrScheduler.Tests.GridChanges;
using CrrScheduler.Tests.Ledger;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Inputs;

/// <summary>Slips that an operator makes in a browser. None may change an input unseen, and each can be taken back.</summary>
public sealed class InputJourneyTests
{
    [BrowserFact]
    public async Task Uploading_the_template_does_not_replace_a_live_model()
    {
        await using var site = await TestSite.StartAsync();
        var small = await BusesAsync();
        var grid = Scenario.Generated([March], seed: 2, buses: 60).Model;
        var live = grid with
        {
            PNodes = [.. grid.PNodes.UnionBy(TestGrid.Basis.PNodes, each => each.Name)],
            Aggregates = [.. grid.Aggregates.UnionBy(TestGrid.Basis.Aggregates, each => each.Name)],
        };
        var map = new LocationMap(live);
        var node = map.Sources.Except(TestLedger.Map.Sources).First();
        await site.Market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(live, "ada"));
        await site.Market.IssueAsync(
            new Crr(
                "HELD",
                "LSE_01",
                node,
                map.Laps[0],
                Mw.Truncate(5),
                Hedge.Obligation,
                TimeOfUse.On,
                March.Term,
                Origin.Auction
            )
        );
        var page = await site.BrowseAsync(Role.Operator);

        await page.GotoAsync("/operator/models");
        await page.LookAsync("models");
        await page.UploadAsync(
            "template.zip",
            await (await page.APIRequest.GetAsync("/operator/models?handler=template")).BodyAsync()
        );

        Assert.Equal(60, await BusesAsync());
        Assert.Contains(
            $"{node} would leave the model, and CRRs of LSE_01",
            await page.TextContentAsync("#objections")
        );
        Assert.Contains("This looks like another grid", await page.InnerTextAsync("#warnings"));
        await page.LookAsync("preview of a model");

        await page.GetByLabel("Force it").CheckAsync();
        await page.ConfirmAsync("A slip");
        Assert.Equal(small, await BusesAsync());

        await page.RestoreAsync("network-model", version: 2);
        Assert.Equal("Version 4 of the base model is in force.", await page.InnerTextAsync("[role=status]"));
        Assert.Equal(60, await BusesAsync());
        await page.Context.CloseAsync();

        async Task<int> BusesAsync() =>
            (await site.Market.UseAsync((MarketInputs inputs) => inputs.ModelAsync())).Network.Buses.Count;
    }

    [BrowserFact]
    public async Task An_empty_file_does_not_erase_the_outages()
    {
        await using var site = await TestSite.StartAsync();
        var planned = await OutagesAsync();
        Assert.NotEmpty(planned);
        var page = await site.BrowseAsync(Role.Operator);

        await page.GotoAsync("/operator/outages");
        await page.LookAsync("outages");
        await page.UploadAsync("outages.csv", "id,branch,start,end\r\n"u8.ToArray());

        Assert.Equal(planned, await OutagesAsync());
        Assert.Contains($"removes every one: {planned.Count} in all", await page.InnerTextAsync("#warnings"));
        Assert.Contains("March 2027", await page.InnerTextAsync("#effects"));
        await page.LookAsync("preview of outages");

        await page.ConfirmAsync("Nothing is planned");
        Assert.Empty(await OutagesAsync());
        await page.RestoreAsync("outages", version: 1);
        Assert.Equal(planned, await OutagesAsync());
        await page.Context.CloseAsync();

        Task<IReadOnlyList<PlannedOutage>> OutagesAsync() =>
            site.Market.UseAsync((MarketInputs inputs) => inputs.OutagesAsync());
    }

    [BrowserFact]
    public async Task A_second_tab_cannot_undo_the_rules_of_the_first_and_the_audit_log_has_both_values()
    {
        await using var site = await TestSite.StartAsync();
        var first = await site.BrowseAsync(Role.Operator);
        var second = await first.Context.NewPageAsync();
        await first.GotoAsync("/operator/settings");
        await second.GotoAsync("/operator/settings");
        await first.LookAsync("settings");

        await first.GetByLabel("Global derate (share, 0 to 1)").FillAsync("0.1");
        await first.PressButtonAsync("Preview the rules");
        await first.LookAsync("preview of rules");
        await first.ConfirmAsync("Summer derate");
        await second.GetByLabel("Min days").FillAsync("9");
        await second.PressButtonAsync("Preview the rules");

        Assert.Contains("capacity.globalDerate: 0 → 0.1", await second.InnerTextAsync(".faults"));
        Assert.Equal((0.1m, 11), await RulesAsync());

        // The refused form has the first tab's change as well as its own.
        await second.PressButtonAsync("Preview the rules");
        await second.ConfirmAsync("Shorter outages count");
        Assert.Equal((0.1m, 9), await RulesAsync());

        await first.GotoAsync("/operator/audit?search=set-input rules");
        Assert.Contains(
            "Version 1: Summer derate\ncapacity.globalDerate: 0 → 0.1",
            await first.InnerTextAsync("tbody")
        );
        Assert.Contains("outages.minDays: 11 → 9", await first.InnerTextAsync("tbody"));
        await first.LookAsync("audit");
        await first.Context.CloseAsync();

        async Task<(decimal, int)> RulesAsync()
        {
            var rules = await site.Market.UseAsync((MarketInputs inputs) => inputs.RulesAsync());
            return (rules.Capacity.GlobalDerate, rules.Outages.MinDays);
        }
    }
}

internal static class InputJourney
{
    public static Task PressButtonAsync(this IPage page, string name) =>
        page.Locator("main").GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).FollowAsync();

    public static async Task UploadAsync(this IPage page, string name, byte[] content, string button = "Preview")
    {
        await page.SetInputFilesAsync(
            "input[type=file]",
            new FilePayload
            {
                Name = name,
                MimeType = "application/octet-stream",
                Buffer = content,
            }
        );
        await page.PressButtonAsync(button);
    }

    public static async Task ConfirmAsync(this IPage page, string reason)
    {
        await page.GetByLabel("Reason").FillAsync(reason);
        await page.PressButtonAsync("Put in force");
    }

    public static async Task RestoreAsync(this IPage page, string input, int version)
    {
        await page.GotoAsync($"/operator/inputs/{input}/{version}");
        await page.PressButtonAsync("Preview going back to this");
        await page.ConfirmAsync("It was the wrong file");
    }

    /// <summary>For the pages that only a form leads to, and so no walk of the links does.</summary>
    public static async Task LookAsync(this IPage page, string name)
    {
        Assert.Empty(await page.AccessibilityFaultsAsync());
        await page.SetViewportSizeAsync(390, 720);
        Assert.False(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth > 390"),
            $"{name} is wider than a phone"
        );
        await page.SetViewportSizeAsync(1280, 720);
        await page.SaveScreenshotsAsync($"desk {name}");
    }
}
