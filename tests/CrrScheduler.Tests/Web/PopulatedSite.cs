using System.Text.RegularExpressions;
using AngleSharp.Html.Parser;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Submissions;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Web;

/// <summary>What one address gave one visitor.</summary>
internal sealed record Visit(string Address, int Status, string? Type, string Body);

/// <summary>
/// A site with March's results published and April's tier 1 open. One LSE has awkward names and secret orders in both; the
/// tests that change anything act as others.
/// </summary>
[CollectionDefinition(nameof(PopulatedSite))]
public sealed partial class PopulatedSite : IAsyncLifetime, ICollectionFixture<PopulatedSite>
{
    internal const string Owner = "LSE_01";
    internal const string Markup = "<b>=1+1";
    internal const string Formula = "=1+1";
    internal const string Secret = "hushhush";

    internal static readonly MarketName Published = new(March, Stage.Tier1);
    internal static readonly MarketName Auction = new(March, Stage.Auction);
    internal static readonly MarketName Open = new(March.Next, Stage.Tier1);
    internal static readonly LocationMap Locations = new(Small(March).Model);

    private readonly Dictionary<string, List<Visit>> crawls = [];

    internal TestSite Site { get; private set; } = null!;

    /// <summary>The hashes on the owner's receipts.</summary>
    internal List<string> Hashes { get; } = [];

    public async Task InitializeAsync()
    {
        Site = await TestSite.StartAsync(
            Small(March, March.Next),
            "--Site:SubmissionsPerMinute=100000",
            "--Site:SignInsPerMinute=100000"
        );
        await Site.Market.UseAsync(
            (ParticipantDesk desk) => desk.ChangeAsync(Owner, new ParticipantDetails(Name: Markup), "test")
        );
        foreach (var market in new[] { Published, Open })
        {
            await Site.Market.RunToAsync($"{market.Process}/tier-1-window/open");
            var limit = (await Site.Market.UseAsync((TierLimits limits) => limits.OfAsync(market, Owner)))[0];
            var orders = Csv(
                $"""
                id,tou,source,sink,mw
                {Markup},{limit.Tou},{Locations.Sources[0]},{limit.Lap},{limit.Mw.Value - 2}
                {Formula},{limit.Tou},{Locations.Sources[1]},{limit.Lap},1
                {Secret},{limit.Tou},{Locations.Sources[2]},{limit.Lap},1
                """
            );
            Hashes.Add(
                (
                    await Site.Market.UseAsync(
                        (PortfolioDesk desk) => desk.SubmitAsync(market, Owner, Markup, orders, "test")
                    )
                ).Hash
            );
        }
    }

    public async Task DisposeAsync() => await Site.DisposeAsync();

    /// <summary>Every route with sample values, and then what the pages link to: a few addresses of each shape.</summary>
    internal async Task<List<Visit>> CrawlAsync(Role? role)
    {
        if (crawls.TryGetValue($"{role}", out var visits))
            return visits;
        var client = role is null ? Site.Anonymous() : await Site.ClientAsync(role.Value);
        var queue = new Queue<string>();
        var seen = new HashSet<string>();
        var shapes = new Dictionary<string, int>();
        Queue([
            "/",
            .. SiteRoute
                .AllOf(Site)
                .Where(route => route.Methods.Contains("GET") && route.Admits(role))
                .SelectMany(route => route.Samples),
        ]);
        for (visits = []; queue.TryDequeue(out var address); )
        {
            visits.Add(await VisitAsync(client, address));
            if (
                visits[^1] is { Type: "text/html", Status: 200 } page
                && !address.StartsWith("/hangfire", StringComparison.Ordinal)
            )
            {
                Queue(
                    from link in new HtmlParser().ParseDocument(page.Body).QuerySelectorAll("a[href]")
                    let target = new Uri(new Uri(Site.Address, address), link.GetAttribute("href"))
                    where target.Authority == Site.Address.Authority
                    select target.PathAndQuery
                );
            }
        }

        return crawls[$"{role}"] = visits;

        void Queue(IEnumerable<string> addresses)
        {
            foreach (var address in addresses.Where(seen.Add))
            {
                var shape = Values().Replace(address, "*");
                if ((shapes[shape] = shapes.GetValueOrDefault(shape) + 1) <= 4)
                    queue.Enqueue(address);
            }
        }
    }

    internal static async Task<Visit> VisitAsync(HttpClient client, string address)
    {
        using var response = await client.GetAsync(address);
        return new(
            address,
            (int)response.StatusCode,
            response.Content.Headers.ContentType?.MediaType,
            await response.Content.ReadAsStringAsync()
        );
    }

    [GeneratedRegex("(?<=(?<!handler)=)[^&]*|(?<=/)(?!v1/)[^/?]*[0-9][^?]*?(?=/[a-z.]+(\\?|$)|\\?|$)")]
    private static partial Regex Values();
}
