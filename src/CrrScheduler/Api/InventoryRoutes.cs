using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class InventoryRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Public.MapGet(
                "/inventory",
                async (Inventory inventory, [AsParameters] InventoryQuery wanted, Paging paging) =>
                    (await paging.TakeAsync(await inventory.EntriesAsync(wanted.Filter()))).Select(OutstandingCrr.Of)
            )
            .WithSummary("All outstanding CRRs with their holders, where the operator publishes them.");
        api.Public.MapGet("/inventory.csv", async (Inventory inventory, [AsParameters] InventoryQuery wanted) =>
                Download.Csv("inventory", await inventory.TableAsync(wanted.Filter()))
            )
            .WithSummary("The same, whole, as CSV.");
        api.Public.MapGet(
                "/markets/{market}/results",
                async (Inventory inventory, MarketName market, Paging paging, string? holder) =>
                    paging.Take(await inventory.AwardsAsync(market, holder))
            )
            .WithSummary("A published market's awards by holder and path, where the operator publishes them.");
        api.Public.MapGet(
                "/markets/{market}/results.csv",
                async (Inventory inventory, MarketName market, string? holder) =>
                    Download.Csv($"{market}-results", Inventory.TableOf(await inventory.AwardsAsync(market, holder)))
            )
            .WithSummary("The same, whole, as CSV.");
    }
}
