using CrrScheduler.Operations.Core.Ledger;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Web;

/// <summary>The query of the holdings page and route.</summary>
internal sealed record HoldingsQuery(
    [FromQuery(Name = "holder")] string? Holder,
    [FromQuery(Name = "asOf")] string? AsOf,
    [FromQuery(Name = "source")] string? Source,
    [FromQuery(Name = "sink")] string? Sink,
    [FromQuery(Name = "period")] string? Period,
    [FromQuery(Name = "tou")] string? Tou,
    [FromQuery(Name = "cause")] string? Cause
)
{
    public static HoldingsQuery Of(IQueryCollection query) =>
        new(
            query["holder"],
            query["asOf"],
            query["source"],
            query["sink"],
            query["period"],
            query["tou"],
            query["cause"]
        );

    /// <summary>Only an operator chooses the holder.</summary>
    public HoldingsFilter For(Caller caller) =>
        HoldingsFilter.Parse(AsOf, caller.IsOperator ? Holder : caller.ParticipantId, Source, Sink, Period, Tou) with
        {
            Cause = Cause,
        };
}
