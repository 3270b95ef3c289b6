using System.Text.Json;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Web;
using Xunit.Abstractions;

namespace CrrScheduler.Tests.Web;

/// <summary>These read the endpoint table, so a new page or route is covered without a change here.</summary>
[Collection(nameof(PopulatedSite))]
public class RouteWalkTests(PopulatedSite populated, ITestOutputHelper output)
{
    private List<SiteRoute> Routes => SiteRoute.AllOf(populated.Site);

    [Fact]
    public void Every_route_names_an_audience_that_fits_its_address() =>
        None(
            from route in Routes
            let folder = route.Page?.Split('/')[1]
                ?? route.Pattern.Replace("/api/v1", "", StringComparison.Ordinal).Split('/')[1]
            where
                route.AccessLevel is null
                || (
                    Enum.TryParse<AccessLevel>(folder, ignoreCase: true, out var implied)
                    && implied != route.AccessLevel
                )
            select $"{route.Pattern} is for {route.AccessLevel}"
        );

    [Fact]
    public async Task Every_route_refuses_whoever_is_not_its_audience()
    {
        var wrong = new List<string>();
        foreach (var role in SiteRoute.Visitors)
        {
            var client = role is null ? populated.Site.Anonymous() : await populated.Site.ClientAsync(role.Value);
            foreach (
                var (route, method) in Routes
                    .Where(route => !route.Admits(role))
                    .SelectMany(route => route.Methods, (route, method) => (route, method))
            )
            {
                using var request = new HttpRequestMessage(new HttpMethod(method), route.Samples.First());
                using var response = await client.SendAsync(request);
                var expected =
                    role is not null ? 403
                    : route.Pattern.StartsWith("/api/", StringComparison.Ordinal) ? 401
                    : 302;
                if (
                    (int)response.StatusCode != expected
                    || (expected == 302 && response.Headers.Location!.AbsolutePath != "/sign-in")
                )
                    wrong.Add($"{method} {request.RequestUri} as {role}: {response.StatusCode}");
            }
        }

        None(wrong);
    }

    [Fact]
    public async Task Every_route_and_link_answers_its_audience_and_keeps_names_as_text()
    {
        var wrong = new List<string>();
        foreach (var role in SiteRoute.Visitors)
        {
            var visits = await populated.CrawlAsync(role);
            output.WriteLine(
                $"{role}: {visits.Count} addresses, {visits.Count(visit => visit.Status == 200)} found, of {Routes.Count} routes"
            );
            wrong.AddRange(
                visits
                    .Where(visit =>
                        visit.Status is 401 or 403 or >= 500
                        || (
                            visit.Type == "text/html"
                            && visit.Body.Contains(PopulatedSite.Markup, StringComparison.Ordinal)
                        )
                        || (
                            visit.Type is "text/csv" or "application/octet-stream"
                            && visit.Body.Split(',', '\n').Any(cell => cell.TrimStart('"').StartsWith('='))
                        )
                    )
                    .Select(visit => $"{visit.Address} as {role}: {visit.Status} {visit.Type}")
            );
        }

        None(wrong);
        var own = await populated.CrawlAsync(Role.Participant);
        Assert.Contains(own, visit =>
            visit.Type == "text/html" && visit.Body.Contains("&lt;b&gt;=1&#x2B;1", StringComparison.Ordinal)
        );
        Assert.Contains(own, visit =>
            visit.Type == "text/csv" && visit.Body.Contains($"\n'{PopulatedSite.Formula},", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Nothing_that_a_participant_or_an_operator_can_open_shows_its_orders_to_anyone_else()
    {
        string[] secrets = [PopulatedSite.Secret, .. populated.Hashes];
        var own = await populated.CrawlAsync(Role.Participant);
        Assert.Contains(own, visit => visit.Body.Contains(PopulatedSite.Secret, StringComparison.Ordinal));
        Assert.Contains(own, visit => visit.Body.Contains(populated.Hashes[1], StringComparison.Ordinal));
        var addresses = own.Concat(await populated.CrawlAsync(Role.Operator))
            .Where(visit => secrets.Any(visit.Body.Contains) && !secrets.Any(visit.Address.Contains))
            .Select(visit => visit.Address)
            .SelectMany(address =>
                new[]
                {
                    address,
                    $"{address}{(address.Contains('?') ? '&' : '?')}holder={PopulatedSite.Owner}&participant={PopulatedSite.Owner}",
                }
            );

        var leaks = new List<string>();
        HttpClient[] others =
        [
            populated.Site.Anonymous(),
            await populated.Site.ClientAsync(Role.Udc),
            await populated.Site.ClientAsync(Role.Participant, "LSE_02"),
        ];
        foreach (
            var (address, other) in addresses.Distinct().SelectMany(_ => others, (address, other) => (address, other))
        )
        {
            if (secrets.Any((await PopulatedSite.VisitAsync(other, address)).Body.Contains))
                leaks.Add(address);
        }

        None(leaks);
    }

    [Fact]
    public async Task OpenApi_describes_every_route_of_the_api()
    {
        var paths = (await populated.Site.Anonymous().GetAsync("/openapi/v1.json").JsonAsync()).GetProperty("paths");
        var described = paths
            .EnumerateObject()
            .SelectMany(path => path.Value.EnumerateObject())
            .Select(route => route.Value)
            .ToList();

        Assert.Equal(
            Routes
                .Where(route => route.Pattern.StartsWith("/api/", StringComparison.Ordinal))
                .Sum(route => route.Methods.Count),
            described.Count
        );
        var submit = paths.GetProperty("/api/v1/markets/{market}/portfolios").GetProperty("post");
        Assert.Contains("Idempotency-Key", submit.GetProperty("parameters").GetRawText(), StringComparison.Ordinal);
        Assert.Equal(JsonValueKind.Array, submit.GetProperty("security").ValueKind);
    }

    [BrowserFact]
    [Trait("Category", "Soak")]
    public async Task Every_page_passes_axe_and_the_content_policy_and_fits_a_phone()
    {
        var faults = new List<string>();
        var unseen = Routes.Where(route => route.Page is not null).ToList();
        foreach (var role in SiteRoute.Visitors)
        {
            var tab = await populated.Site.BrowseAsync(role);
            tab.Console += (_, line) =>
                faults.AddRange(
                    line.Text.Contains("Content Security Policy", StringComparison.Ordinal) ? [line.Text] : []
                );
            // The longest is the fullest.
            foreach (
                var visit in (await populated.CrawlAsync(role))
                    .Where(visit => visit is { Status: 200, Type: "text/html" })
                    .OrderByDescending(visit => visit.Body.Length)
            )
            {
                if (
                    unseen
                        .Where(route => route.Matches(visit.Address))
                        .MinBy(route => route.Endpoint.RoutePattern.InboundPrecedence)
                        ?.Page
                    is not { } page
                )
                    continue;
                unseen.RemoveAll(route => route.Page == page);
                await tab.GotoAsync(visit.Address);
                await tab.SaveScreenshotsAsync(page);
                faults.AddRange(await tab.AccessibilityFaultsAsync());
                await tab.SetViewportSizeAsync(390, 720);
                if (await tab.EvaluateAsync<bool>("document.documentElement.scrollWidth > 390"))
                    faults.Add($"{visit.Address} is wider than a phone");
                await tab.SetViewportSizeAsync(1280, 720);
            }

            await tab.Context.CloseAsync();
        }

        output.WriteLine(
            $"Not reached in this market: {string.Join(' ', unseen.Select(route => route.Page).Distinct())}"
        );
        None(faults);
    }

    private static void None(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));
}
