using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Tests.Sweep;

internal enum OrderStyle
{
    /// <summary>Steps and slopes at hundreds of dollars.</summary>
    Curves,

    /// <summary>Flat bids at a few round prices and sizes, so that many tie.</summary>
    RoundBlocks,

    /// <summary>Large flat bids within a cent of $0.</summary>
    Pennies,

    /// <summary>Pennies, and one bid in twenty at the price cap.</summary>
    PriceTakers,

    /// <summary>Curves that drop by hundreds of dollars within 0.001 MW.</summary>
    Slivers,

    /// <summary>A few bids, each placed many times.</summary>
    IdenticalBids,
    AllSellers,

    /// <summary>Prices and sizes from the least to the greatest that the default rules allow.</summary>
    Extremes,

    /// <summary>Each bid in any of the styles above.</summary>
    Mixed,
    Nominations,

    /// <summary>Nominations, half of them from hubs.</summary>
    Hubs,

    /// <summary>Nominations, a third of them options, some from hubs.</summary>
    Options,
}

/// <summary>Simulated orders on the paths that the rules allow.</summary>
internal sealed class SweptOrders(NetworkModel model, Random random)
{
    private const decimal PriceCap = 1_000_000;
    private const int MostMw = 100_000;

    private readonly string[] hubs = Named(model, LocationType.Hub);
    private readonly string[] nodes = Named(model, LocationType.Generator, LocationType.Intertie);
    private readonly string[] laps = Named(model, LocationType.Lap, LocationType.SubLap);
    private readonly string[] markets = Named(model, LocationType.Hub, LocationType.Intertie);

    public MarketCase Market(OrderStyle style, int count) =>
        style < OrderStyle.Nominations
            ? new MarketCase(MarketKind.Auction, model) { Bids = Bids(style, count) }
            : new MarketCase(MarketKind.Allocation, model) { Nominations = Nominations(style, count) };

    public FixedCrr[] Held(int count, double mostMw) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var (source, sink) = Path();
                    var hedge = random.OneIn(20) ? Hedge.Option : Hedge.Obligation;
                    return new FixedCrr($"F{i}", source, sink, random.Quantity(1, mostMw), hedge);
                }),
        ];

    private static string[] Named(NetworkModel model, params LocationType[] types) =>
        [
            .. model.PNodes.Where(node => types.Contains(node.Type)).Select(node => node.Name),
            .. model.Aggregates.Where(all => types.Contains(all.Type)).Select(all => all.Name),
        ];

    private (string Source, string Sink) Path()
    {
        var source = random.Pick(random.OneIn(8) ? hubs : nodes);
        var sink = random.Pick(random.OneIn(3) ? markets : laps);
        return (source, sink == source ? random.Pick(laps) : sink);
    }

    private Nomination[] Nominations(OrderStyle style, int count)
    {
        var mostMw = random.Pick([50, 500, 5000]);
        var isRound = random.OneIn(3);

        // Each generator of a hub makes an option path of its own, so those go to few sinks.
        var optionSinks = random.Sample(laps, 2);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var fromHub = random.OneIn(style == OrderStyle.Hubs ? 2 : 12);
                    var isOption = style == OrderStyle.Options && random.OneIn(3);
                    return new Nomination(
                        $"N{i}",
                        "LSE",
                        random.Pick(fromHub ? hubs : nodes),
                        random.Pick(fromHub && isOption ? optionSinks : laps),
                        isRound ? Block() : random.Quantity(random.OneIn(10) ? 0.001 : 1, mostMw),
                        isOption ? Hedge.Option : Hedge.Obligation
                    );
                }),
        ];
    }

    private Bid[] Bids(OrderStyle style, int count)
    {
        var distinct = style == OrderStyle.IdenticalBids ? random.Next(1, 2 + count / 20) : count;
        Bid[] bids = [.. Enumerable.Range(0, distinct).Select(_ => Bid(style))];
        return [.. Enumerable.Range(0, count).Select(i => bids[i % distinct] with { Id = $"B{i}" })];
    }

    private Bid Bid(OrderStyle style)
    {
        var (source, sink) = Path();
        var sells = style == OrderStyle.AllSellers || random.OneIn(12);
        var points = Curve(style);
        return sells
            ? new Bid("", "MP", Side.Sell, source, sink, [.. points.Select(at => at with { Price = -at.Price })])
            : new Bid("", "MP", Side.Buy, source, sink, points);
    }

    private List<BidPoint> Curve(OrderStyle style) =>
        style switch
        {
            OrderStyle.RoundBlocks => Flat(Block(), random.Pick([-100, 0, 10, 50, 100, 100, 500, 1000])),
            OrderStyle.PriceTakers when random.OneIn(20) => Flat(Block(), random.OneIn(8) ? -PriceCap : PriceCap),
            OrderStyle.PriceTakers when random.OneIn(5) => Curve(OrderStyle.Curves),
            OrderStyle.Pennies or OrderStyle.PriceTakers => Flat(Block(), random.Pick([-0.01m, 0, 0.01m, 0.01m])),
            OrderStyle.Slivers => Falling(
                random.Price(1, 3000),
                () => random.OneIn(2) ? Mw.Step : random.Quantity(0.002, 60),
                width => width == Mw.Step ? random.Price(100, 1000) : 0
            ),
            OrderStyle.Extremes => Falling(
                random.Price(0.01, (double)PriceCap) * (random.OneIn(4) ? -1 : 1),
                () => random.Quantity(0.001, MostMw / 5.0),
                _ => random.OneIn(2) ? 0 : random.Price(0.01, (double)PriceCap)
            ),
            OrderStyle.IdenticalBids or OrderStyle.AllSellers => Curve(
                random.Pick([OrderStyle.Curves, OrderStyle.RoundBlocks])
            ),
            OrderStyle.Mixed => Curve((OrderStyle)random.Next((int)OrderStyle.Mixed)),
            _ => Falling(
                random.Price(5, 3000) * (random.OneIn(4) ? -1 : 1),
                () => random.Quantity(0.2, 80),
                _ => random.OneIn(2) ? 0 : random.Price(1, 200)
            ),
        };

    private Mw Block() => Mw.Truncate(random.Pick([1, 5, 10, 25, 25, 50, 100, 500]));

    private static List<BidPoint> Flat(Mw mw, decimal price) => [new(Mw.Zero, price), new(mw, price)];

    private List<BidPoint> Falling(decimal price, Func<Mw> nextWidth, Func<Mw, decimal> fallOver)
    {
        List<BidPoint> points = [new(Mw.Zero, price)];
        for (var pieces = random.Next(1, 6); pieces > 0; pieces--)
        {
            if (points.Count > 1 && random.OneIn(2))
                Add(Mw.Zero, random.Price(0.01, 100));
            var width = nextWidth();
            Add(width, fallOver(width));
        }

        return points;

        void Add(Mw width, decimal fall) =>
            points.Add(new BidPoint(points[^1].Mw + width, Math.Max(points[^1].Price - fall, -PriceCap)));
    }
}
