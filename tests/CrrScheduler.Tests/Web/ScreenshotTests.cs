using CrrScheduler.Operations.Core.Access;

namespace CrrScheduler.Tests.Web;

public class ScreenshotTests
{
    /// <summary>A developer points this at any pages with <c>CRR_PAGES</c>, <c>CRR_ROLE</c> and <c>CRR_STEP</c>.</summary>
    [BrowserFact]
    public async Task Chosen_pages_are_accessible()
    {
        await using var site = await TestSite.StartAtAsync(
            Environment.GetEnvironmentVariable("CRR_STEP") is { Length: > 0 } step ? step : null
        );
        var who = (Environment.GetEnvironmentVariable("CRR_ROLE") ?? "participant").Split(':');
        var page = await site.BrowseAsync(
            who[0] == "anonymous" ? null : Enum.Parse<Role>(who[0], ignoreCase: true),
            who.ElementAtOrDefault(1)
        );
        var faults = new List<string>();
        foreach (var address in (Environment.GetEnvironmentVariable("CRR_PAGES") ?? "/participant").Split(' '))
        {
            if (await page.GotoAsync(address) is { Ok: false } answer)
                faults.Add($"{address}: status {answer.Status}");
            await page.SaveScreenshotsAsync($"{who[0]} {address}");
            faults.AddRange(await page.AccessibilityFaultsAsync());
        }

        await page.Context.CloseAsync();
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
