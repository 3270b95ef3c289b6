using System.Text.RegularExpressions;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Postgres;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace CrrScheduler.Tests.Web;

/// <summary>A test in a real browser. It is skipped, with the reason, on a machine that has none.</summary>
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = TestBrowser.Executable is null
            ? $"There is no Chrome or Chromium on PATH, and {TestBrowser.Setting} names none."
            : null;
}

/// <summary>One Chromium for the whole run. Each page has a context, and so cookies, of its own.</summary>
internal static partial class TestBrowser
{
    public const string Setting = "CRR_CHROMIUM";

    private static readonly Lazy<Task<IBrowser>> Browser = new(async () =>
        await (await Playwright.CreateAsync()).Chromium.LaunchAsync(new() { ExecutablePath = Executable })
    );

    private static readonly Lazy<string> Axe = new(new BundledAxeScriptProvider().GetScript);

    public static string? Executable { get; } =
        Environment.GetEnvironmentVariable(Setting) is { Length: > 0 } given
            ? given
            : (
                from name in "chromium-headless-shell chromium chromium-browser google-chrome google-chrome-stable chrome.exe".Split(
                    ' '
                )
                from folder in SearchPath.Folders
                select Path.Combine(folder, name)
            ).FirstOrDefault(File.Exists);

    /// <summary>A tab on the site, signed in unless the role is null. Close it with <c>page.Context.CloseAsync()</c>.</summary>
    public static async Task<IPage> BrowseAsync(this TestSite site, Role? role, string? participant = null)
    {
        var context = await (await Browser.Value).NewContextAsync(new() { BaseURL = site.Address.ToString() });
        context.SetDefaultTimeout(120_000);
        var page = await context.NewPageAsync();
        page.Dialog += async (_, question) => await question.AcceptAsync();
        if (role is not null)
        {
            await page.GotoAsync("/sign-in");
            await page.FillAsync("[name=name]", await site.UserAsync(role.Value, participant));
            await page.FillAsync("[name=password]", TestSite.Password);
            await page.FollowAsync("main button.primary");
            Assert.True(await page.Locator(".who").CountAsync() > 0, "The sign-in was refused.");
        }

        return page;
    }

    /// <summary>Clicks the first match, which is a link or a form's button, and waits for the whole next page.</summary>
    public static Task FollowAsync(this IPage page, string selector) => page.Locator(selector).First.FollowAsync();

    /// <inheritdoc cref="FollowAsync(IPage, string)"/>
    public static async Task FollowAsync(this ILocator target)
    {
        // A click can return while the next page is still arriving. WaitForLoadStateAsync is no cure: it looks at the state
        // and then subscribes, and misses a load that another thread reports in between. So the page itself is asked.
        var page = target.Page;
        await page.EvaluateAsync("document.documentElement.dataset.left = true");
        await target.ClickAsync();
        await page.Locator("html:not([data-left])").WaitForAsync(new() { State = WaitForSelectorState.Attached });
        await page.EvaluateAsync(
            "document.readyState === 'complete' || new Promise(done => addEventListener('load', () => done()))"
        );
    }

    /// <summary>Axe's serious and critical findings on the page as it stands.</summary>
    public static async Task<string[]> AccessibilityFaultsAsync(this IPage page)
    {
        // Axe's own wrapper opens a second tab and describes every element that passes, which takes seconds a page.
        await page.EvaluateAsync(Axe.Value);
        // Its time grows with the page, and a row that is built like an earlier one of its table can add no finding.
        await page.EvaluateAsync(
            """
            for (const list of document.querySelectorAll('tbody, select, datalist')) {
                const seen = new Set();
                for (const row of list.children) {
                    const shape = [row, ...row.querySelectorAll('*')]
                        .map(each => [each.tagName, each.getAttributeNames(), each.getAttribute('class'), each.textContent.trim() === ''])
                        .join();
                    row.toggleAttribute('data-repeat', seen.has(shape));
                    seen.add(shape);
                }
            }
            """
        );
        return await page.EvaluateAsync<string[]>(
            """
            async () => (await axe.run({ exclude: ['[data-repeat]'] }, { resultTypes: ['violations'] })).violations
                .filter(finding => ['serious', 'critical'].includes(finding.impact))
                .map(finding => `${location.href}: ${finding.help}: ${finding.nodes[0].html}`)
            """
        );
    }

    /// <summary>Saves the page wide and at phone width, if <c>CRR_SCREENSHOTS</c> names a folder.</summary>
    public static async Task SaveScreenshotsAsync(this IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("CRR_SCREENSHOTS") is not { Length: > 0 } folder)
            return;
        foreach (var (size, width) in new[] { ("phone", 390), ("wide", 1280) })
        {
            await page.SetViewportSizeAsync(width, 720);
            var path = Path.Combine(folder, $"{Punctuation().Replace(name, "-").Trim('-')}.{size}.png");
            await page.ScreenshotAsync(new() { Path = path, FullPage = true });
        }
    }

    [GeneratedRegex("[^A-Za-z0-9_]+")]
    private static partial Regex Punctuation();
}
