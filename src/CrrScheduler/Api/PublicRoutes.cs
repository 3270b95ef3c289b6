using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class PublicRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Public.MapGet("/calendar", async (MarketEvents events, Paging paging, ProcessId? process) =>
                paging.Take(
                    (await events.AllAsync()).FindAll(each => process is null ? !each.IsPast : each.Process == process)
                )
            )
            .WithSummary("Windows and publication dates: those to come, or all of one process.");
        api.Public.MapGet("/set-asides", async (PublicResults results, Paging paging, MarketPeriod? period) =>
                paging.Take(await results.SetAsidesAsync(period))
            )
            .WithSummary("Import room withheld from the last allocation tier for the auction.");
        api.Public.MapGet("/markets", async (PublicResults results, Paging paging) =>
                paging.Take(await results.MarketsAsync())
            )
            .WithSummary("The tiers and auctions whose results are published.");
        api.Public.MapGet("/markets/{market}/totals", (PublicResults results, MarketName market) =>
                results.TotalsAsync(market)
            )
            .WithSummary("A published auction's totals and binding limits.");
        api.Public.MapGet("/markets/{market}/prices", async (PublicResults results, MarketName market, Paging paging) =>
                paging.Take(await results.PricesAsync(market))
            )
            .WithSummary("A published auction's prices. A path's price is its source's less its sink's.");
    }
}
