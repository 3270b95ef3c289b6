using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class HoldingRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Holders.MapGet(
                "/holdings",
                async (HoldingsRegister register, Caller caller, [AsParameters] HoldingsQuery wanted, Paging paging) =>
                    await paging.TakeAsync(await register.EntriesAsync(wanted.For(caller)))
            )
            .WithSummary("Current CRRs: your own, or for an operator everyone's.");
        api.Holders.MapGet(
                "/holdings.csv",
                async (HoldingsRegister register, Caller caller, [AsParameters] HoldingsQuery wanted) =>
                    Download.Csv("holdings", await register.TableAsync(wanted.For(caller)))
            )
            .WithSummary("The same, whole, as CSV.");
    }
}
