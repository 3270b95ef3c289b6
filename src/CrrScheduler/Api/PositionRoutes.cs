using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class PositionRoutes : IApiRoutes
{
    /// <param name="holder">Only an operator may name one: everyone else gets their own.</param>
    /// <param name="on">A day, or blank for today.</param>
    public static Task<PositionReport> ReadAsync(OwnPositions positions, Caller caller, string? holder, string? on) =>
        positions.OnAsync(
            (caller.IsOperator ? holder?.Trim() : caller.ParticipantId)
                ?? throw new BadInputException("holder", "name a holder"),
            string.IsNullOrWhiteSpace(on) ? null : Typed.Date("on", on)
        );

    public void Map(ApiGroups api)
    {
        api.Holders.MapGet("/positions", ReadAsync)
            .WithSummary(
                "Your CRRs in force today or on another day, netted by path, with their value and payments. An operator names the holder."
            );
        api.Holders.MapGet("/paths", (PathHistories histories, [AsParameters] PathQuery wanted) =>
                wanted.ReadAsync(histories)
            )
            .WithSummary("A path's auction prices and what it paid, month by month, in dollars a MW.");
    }
}
