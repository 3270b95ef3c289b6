using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Solving;

namespace CrrScheduler.Clearing.Awarding;

/// <summary>An auction's prices, to four decimals, against the live bus with the lowest number.</summary>
internal sealed class Pricing
{
    private readonly GridLocations locations;
    private readonly decimal[] prices;

    public Pricing(DcGrid grid, IEnumerable<PricedLimit> binding)
    {
        locations = grid.Locations;
        var exact = grid.Angles(
            [binding],
            (limits, byBus, which) =>
            {
                foreach (var limit in limits)
                    limit.Limit.AddAngleWeights(grid, limit.ShadowPrice, byBus, which);
            },
            [.. Enumerable.Range(0, locations.Count)]
        );
        prices = Array.ConvertAll(exact[0], price => (long)Math.Round(price * 10_000) * 0.0001m);
    }

    public IEnumerable<LocationPrice> Posted =>
        from location in Enumerable.Range(0, locations.Count)
        where locations.IsLive(location) && locations.TypeOf(location) != LocationType.Load
        select new LocationPrice(locations.NameOf(location), prices[location]);

    /// <summary>Exactly the source's posted price less the sink's; 0 at a dead location.</summary>
    private decimal OfPath(string source, string sink)
    {
        var from = locations[source];
        var to = locations[sink];
        return locations.IsLive(from) && locations.IsLive(to) && prices[from] != prices[to]
            ? prices[from] - prices[to]
            : 0.0000m;
    }

    /// <summary>An option pays for each limit that it loads and earns nothing for those that it relieves, so no two nodal prices give it.</summary>
    public decimal Of(BookedOrder order, RoundedAwards awards) =>
        order.Legs == 1
        && awards.Book.Legs[order.FirstLeg].Path is var path
        && awards.Book.Demand.Paths[path].Hedge == Hedge.Option
            ? (long)Math.Round(Math.Abs(awards.Optimum.PathPrices[path]) * 10_000) * 0.0001m
            : OfPath(order.Source, order.Sink);
}
