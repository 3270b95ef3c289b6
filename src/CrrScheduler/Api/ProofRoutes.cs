using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class ProofRoutes : IApiRoutes
{
    public void Map(ApiGroups api) =>
        api
            .Participant.MapGet("/markets/{market}/proof", async (OwnProofs proofs, Caller caller, MarketName market) =>
                Download.Zipped(await proofs.TakeAsync(market, caller.ParticipantId, caller.Actor))
            )
            .WithSummary(
                "A zip for `crr verify-own`: each clearing with your own orders, its prices, its limits and every award."
            );
}
