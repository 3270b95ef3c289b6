using System.Diagnostics;
using System.Text;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Tests;
using CrrScheduler.Tests.Faults;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Benchmarks;

/// <summary>
/// Every bidder sends its whole portfolio to one node over HTTP, at a random moment in an auction's last minute.
/// </summary>
internal sealed class LastMinute : IBenchmark
{
    private const int BidsEach = 4000;

    private static readonly MarketName Auction = new(March, Stage.Auction);

    public string Name => "last-minute";

    public async Task<bool> RunAsync(int? size)
    {
        await using var market = await LiveMarket.AfterAsync("2027-03/auction-window/open");
        var random = new Random(1);
        var locations = new LocationMap(Small(March).Model);
        var bidders = new List<Bidder>();
        for (var number = 1; number <= (size ?? 100); number++)
        {
            var id = $"RUSH_{number:000}";
            bidders.Add(
                new(
                    id,
                    await EnrolAsync(market, id),
                    Portfolio(locations, random),
                    TimeSpan.FromSeconds(random.NextDouble() * 59)
                )
            );
        }

        using var node = CrrProcess.Serve(market.Database.ConnectionString, "both");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = await node.AddressAsync(),
        };
        // By the last minute a node has seen portfolios before.
        await SendAsync(http, "checks", bidders[0]);

        await market.DueInAsync("2027-03/auction-window/close", 60);
        var answers = await Task.WhenAll(
            bidders.Select(async bidder =>
            {
                await Task.Delay(bidder.SendsAfter);
                return await SendAsync(http, "portfolios", bidder);
            })
        );
        await node.KillAsync();

        var kept = await market.UseAsync(
            async (OrderBook book) => await book.BidsAsync(await book.SubmittedAsync(Auction))
        );
        var whole = kept.CountBy(bid => bid.Value.Value.Participant).Count(bidder => bidder.Value == BidsEach);
        var times = answers.Select(answer => answer.Milliseconds).ToList();
        Console.WriteLine($"Answered in: {Spread.Of(times, "ms")}");
        Console.WriteLine(
            $"{answers.Count(answer => answer.Accepted)} of {bidders.Count} portfolios acknowledged, {whole} kept whole."
        );
        return answers.All(answer => answer.Accepted) && whole == bidders.Count && Spread.Percentile(times, 99) <= 2000;
    }

    /// <returns>Its API key.</returns>
    private static async Task<string> EnrolAsync(TestMarket market, string id)
    {
        var participant = new Participant
        {
            Id = id,
            Name = id,
            Kind = ParticipantKind.Trader,
            Laps = [],
            Registered = true,
        };
        await market.UseAsync((ParticipantDesk desk) => desk.SaveAsync(participant, Decision.Actor));
        await market.UseAsync(
            (CreditDesk desk) => desk.PostAsync(id, CollateralKind.Received, 1_000_000_000, "opening", Decision)
        );
        var user = await market.UseAsync(
            (Users users) => users.AddAsync($"{id}@example.org", Role.Participant, id, null, Decision.Actor)
        );
        return await market.UseAsync((ApiKeys keys) => keys.CreateAsync(user.Name, "benchmark", Decision.Actor));
    }

    /// <summary>Curves of two to five points.</summary>
    private static byte[] Portfolio(LocationMap locations, Random random)
    {
        var sources = locations.Sources;
        var laps = locations.Laps;
        var rows = new StringBuilder("id,tou,side,source,sink,mw,price\n");
        for (var bid = 1; bid <= BidsEach; bid++)
        {
            var source = sources[random.Next(sources.Count)];
            var sink = laps[random.Next(laps.Count)];
            var order = $"B{bid},{(bid % 2 == 0 ? "on" : "off")},buy,{source},{sink}";
            var step = random.Next(1, 2000) / 1000m;
            var price = random.Next(100, 50_000) / 100m;
            rows.AppendJoin(
                "",
                Enumerable.Range(0, random.Next(2, 6)).Select(point => $"{order},{point * step},{price - point}\n")
            );
        }

        return Encoding.UTF8.GetBytes(rows.ToString());
    }

    private static async Task<(bool Accepted, double Milliseconds)> SendAsync(
        HttpClient http,
        string route,
        Bidder bidder
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"/api/v1/markets/{Auction}/{route}")
        {
            Headers = { Authorization = new("Bearer", bidder.Key) },
            Content = new ByteArrayContent(bidder.File) { Headers = { ContentType = new("text/csv") } },
        };
        var watch = Stopwatch.StartNew();
        using var answer = await http.SendAsync(request);
        if (!answer.IsSuccessStatusCode)
            Console.Error.WriteLine(
                $"{bidder.Id}: {answer.StatusCode} {string.Concat((await answer.Content.ReadAsStringAsync()).Take(300))}"
            );
        return (answer.IsSuccessStatusCode, watch.Elapsed.TotalMilliseconds);
    }

    private sealed record Bidder(string Id, string Key, byte[] File, TimeSpan SendsAfter);
}
