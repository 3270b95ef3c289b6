using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Awards;

namespace CrrScheduler.Tests.Markets;

public class CutExplainerTests
{
    /// <summary>A 50 MW line to the load, with a chain beside it: shift factors of 0.5 from A and 0.2 from B.</summary>
    private static readonly NetworkModel Ring = new(
        new Network(
            [.. Enumerable.Range(1, 4).Select(number => new Bus(number, 230))],
            [new("LINE", 2, 1, 0.5, 50), new("AB", 2, 3, 0.3, 9000), new("BL", 3, 1, 0.2, 9000)]
        ),
        [
            new("LOAD", LocationType.Load, 1),
            new("NEAR", LocationType.Generator, 1),
            new("A", LocationType.Generator, 2),
            new("B", LocationType.Generator, 3),
            new("ISLAND", LocationType.Generator, 4),
        ]
    )
    {
        Aggregates =
        [
            new("LAP", LocationType.Lap, [new("LOAD", 1)]),
            new("HUB", LocationType.Hub, [new("NEAR", 0.5), new("A", 0.5)]),
        ],
    };

    [Fact]
    public void Two_nominations_share_a_line_as_in_the_rules()
    {
        var cuts = Allocate(("A", 100), ("B", 50), ("NEAR", 10), ("ISLAND", 10));

        var a = Assert.Single(cuts.Explain("A").Limits);
        var b = Assert.Single(cuts.Explain("B").Limits);
        Assert.Equal(("LINE", 0.5, 18.519, 0.8148), (a.Constraint, a.ShiftFactor, a.CutMw, a.Share));
        Assert.Equal(("LINE", 0.2, 3.704, 0.1852), (b.Constraint, b.ShiftFactor, b.CutMw, b.Share));
        Assert.Equal(
            (CutCause.None, CutCause.DeadLocation),
            (cuts.Explain("NEAR").Cause, cuts.Explain("ISLAND").Cause)
        );
    }

    [Fact]
    public void A_hub_is_cut_at_the_generator_behind_the_line()
    {
        var why = Allocate(("HUB", 300)).Explain("HUB");

        // A's half is 150 MW, and the line carries 100 of them.
        Assert.Equal(new GeneratorCut("A", 150, 50), Assert.Single(why.Generators));
        Assert.Equal(
            (CutCause.Congestion, 50, 50, 1),
            (why.Cause, why.Limits[0].CutMw, why.Limits[0].FlowMw, why.Limits[0].Share)
        );
    }

    [Fact]
    public void A_bid_sets_the_price_or_is_below_it()
    {
        var market = new MarketCase(MarketKind.Auction, Ring)
        {
            Bids =
            [
                Flat("sets", Side.Buy, "A", 100, 40),
                Flat("wins", Side.Buy, "B", 50, 50),
                Flat("low", Side.Buy, "B", 5, 15),
                Flat("dear", Side.Sell, "B", 5, 17),
            ],
        };
        var cuts = new CutExplainer(market, Clearer.Clear(market));

        Assert.Equal(
            [(CutCause.Marginal, 40, 0.8), (CutCause.None, 16, 0.2), (CutCause.Price, 16, 0), (CutCause.Price, 16, 0)],
            market
                .Bids.Select(bid => cuts.Explain(bid.Id))
                .Select(why => (why.Cause, why.Limits.Single().PricePart!.Value, why.Limits[0].Share))
        );
        Assert.Equal(15, cuts.Explain("low").NextPrice);
    }

    private static Bid Flat(string id, Side side, string source, int mw, decimal price) =>
        new(id, "P", side, source, "LAP", [new(Mw.Zero, price), new(Mw.Truncate(mw), price)]);

    private static CutExplainer Allocate(params (string Source, int Mw)[] asked)
    {
        var market = new MarketCase(MarketKind.Allocation, Ring)
        {
            Nominations =
            [
                .. asked.Select(each => new Nomination(each.Source, "P", each.Source, "LAP", Mw.Truncate(each.Mw))),
            ],
        };
        return new CutExplainer(market, Clearer.Clear(market));
    }
}
