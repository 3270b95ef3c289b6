using CrrScheduler.Operations.Core.Ledger;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Web;

/// <summary>The query of the inventory's page and routes.</summary>
internal sealed record InventoryQuery(
    [FromQuery(Name = "holder")] string? Holder,
    [FromQuery(Name = "source")] string? Source,
    [FromQuery(Name = "sink")] string? Sink,
    [FromQuery(Name = "period")] string? Period,
    [FromQuery(Name = "tou")] string? Tou
)
{
    public static InventoryQuery Of(IQueryCollection query) =>
        new(query["holder"], query["source"], query["sink"], query["period"], query["tou"]);

    public HoldingsFilter Filter() => HoldingsFilter.Parse(asOf: null, Holder, Source, Sink, Period, Tou);
}
