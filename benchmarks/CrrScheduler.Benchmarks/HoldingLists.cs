using System.Diagnostics;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Store;
using CrrScheduler.Tests;
using CrrScheduler.Tests.Web;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Benchmarks;

/// <summary>How long the holdings page and route take over HTTP, when one participant holds every CRR.</summary>
internal sealed class HoldingLists : IBenchmark
{
    public string Name => "holdings";

    public async Task<bool> RunAsync(int? size)
    {
        var count = size ?? 100_000;
        await using var site = await TestSite.StartAsync();
        await site.Market.IssueAsync([
            .. Enumerable
                .Range(0, count)
                .Select(i => new Crr(
                    $"AUC_MN_2027_M03:2027_M03:LSE_01:{i}",
                    "LSE_01",
                    $"GEN_{i % 900}",
                    $"LAP_{i % 7}",
                    new Mw(1000 + i),
                    Hedge.Obligation,
                    (TimeOfUse)(i % 2),
                    TestMarket.March.Term,
                    Origin.Auction
                )),
        ]);
        await site.Market.UseAsync((CrrDb db) => db.Database.ExecuteSqlRawAsync("ANALYZE"));
        var client = await site.ClientAsync(Role.Participant);
        var met = true;
        string[] addresses =
        [
            "/holdings",
            $"/holdings?page={Math.Max(1, count / 50)}",
            "/holdings?source=GEN_5&tou=off&period=2027_M03",
            "/api/v1/holdings?pageSize=1000",
        ];
        foreach (var address in addresses)
        {
            var times = new List<double>();
            for (var warmUp = 3; times.Count < 20; warmUp--)
            {
                var watch = Stopwatch.StartNew();
                await client.GetByteArrayAsync(address);
                if (warmUp <= 0)
                    times.Add(watch.Elapsed.TotalMilliseconds);
            }

            Console.WriteLine($"{address}: {Spread.Of(times, "ms")}");
            met &= Spread.Percentile(times, 50) < 300;
        }

        return met;
    }
}
