using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Positions;
using CrrScheduler.Operations.Edges.Portal;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Web;

/// <summary>The query of a path's page and route.</summary>
internal sealed record PathQuery(
    [FromQuery(Name = "source")] string Source,
    [FromQuery(Name = "sink")] string Sink,
    [FromQuery(Name = "tou")] string Tou,
    [FromQuery(Name = "hedge")] string? Hedge,
    [FromQuery(Name = "months")] int? Months
)
{
    public Task<PathHistory> ReadAsync(PathHistories histories) =>
        histories.OfAsync(
            new HeldPath(
                Source,
                Sink,
                Typed.Keyword<TimeOfUse>("tou", Tou),
                string.IsNullOrWhiteSpace(Hedge)
                    ? Clearing.Cases.Hedge.Obligation
                    : Typed.Keyword<Hedge>("hedge", Hedge)
            ),
            Months ?? PathHistories.UsualMonths
        );
}
