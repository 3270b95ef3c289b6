using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Prices;

namespace CrrScheduler.Market.Positions;

/// <summary>What one clearing of an auction tells of each path's price, in dollars a MW for its term.</summary>
/// <param name="Options">Of the paths on which options changed hands. An option's price does not follow from its locations'.</param>
internal sealed record PathPrices(
    ClearingPrices Locations,
    IReadOnlyDictionary<(string Source, string Sink), decimal> Options
)
{
    public Term Term => Locations.Term;

    public decimal? Of(HeldPath path) =>
        path.Hedge == Hedge.Obligation ? Locations.OfPath(path.Source, path.Sink)
        : Options.TryGetValue((path.Source, path.Sink), out var price) ? price
        : null;
}
