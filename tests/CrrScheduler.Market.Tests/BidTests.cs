using CrrScheduler.Market.Orders;

namespace CrrScheduler.Market.Tests;

public class BidTests
{
    [Theory]
    [InlineData(Side.Buy, new[] { 0, 50.0, 10, 50, 10, 20, 30, -5.25 })]
    [InlineData(Side.Buy, new[] { 0, 0.0, 0.001, 0 })]
    [InlineData(Side.Buy, new[] { 0, 1e6, 100_000, -1e6 })]
    [InlineData(Side.Sell, new[] { 0, -5.0, 10, -5, 10, 20, 30, 25 })]
    public void Flat_sloped_stepped_and_negative_curves_pass(Side side, double[] curve) =>
        Assert.Empty(Faults([Held("GEN", "NORTH", 30)], Curve(side, "GEN", "NORTH", curve)));

    [Theory]
    [InlineData(Side.Buy, new double[0], "at least 2 points")]
    [InlineData(Side.Sell, new double[0], "at least 2 points")]
    [InlineData(Side.Buy, new[] { 0, 5.0 }, "at least 2 points")]
    [InlineData(Side.Buy, new[] { 1, 5.0, 2, 5 }, "starts at 0 MW")]
    [InlineData(Side.Buy, new[] { 0, 5.0, 0, 4, 2, 4 }, "second point")]
    [InlineData(Side.Buy, new[] { 0, 5.0, 2, 5, 1, 5 }, "point 3 goes from 2.000 to 1.000")]
    [InlineData(Side.Buy, new[] { 0, 5.0, 2, 5.01 }, "may not rise")]
    [InlineData(Side.Sell, new[] { 0, 5.0, 2, 4.99 }, "may not fall")]
    [InlineData(Side.Buy, new[] { 0, 5.001, 2, 5 }, "more than 2 decimals")]
    [InlineData(Side.Buy, new[] { 0, 5.0, 2, -1_000_000.01 }, "not from -1000000 to 1000000")]
    [InlineData(Side.Buy, new[] { 0, 5.0, 100_000.001, 5 }, "above the largest order")]
    public void A_bad_curve_has_one_fault(Side side, double[] curve, string cause) =>
        Assert.Contains(
            cause,
            Assert.Single(Faults([Held("GEN", "NORTH", 30)], Curve(side, "GEN", "NORTH", curve))).Cause
        );

    [Theory]
    [InlineData(20, 0)]
    [InlineData(21, 1)]
    public void A_curve_has_up_to_twenty_points(int points, int faults) =>
        Assert.Equal(
            faults,
            Faults(
                [],
                Curve(Side.Buy, "GEN", "NORTH", [.. Enumerable.Range(0, points).SelectMany(i => new[] { i, 1.0 })])
            ).Count
        );

    [Fact]
    public void Buy_paths_are_exactly_those_of_the_rules()
    {
        string[] ends = ["GEN", "HUB", "TIE", "NORTH", "BAY", "L2"];
        var allowed =
            from source in ends
            from sink in ends
            where Faults([], Curve(Side.Buy, source, sink, 0, 1, 1, 1)).Count == 0
            select $"{source}>{sink}";
        Assert.Equal(
            "GEN>HUB GEN>TIE GEN>NORTH GEN>BAY HUB>TIE HUB>NORTH HUB>BAY TIE>HUB TIE>NORTH TIE>BAY",
            string.Join(' ', allowed)
        );
    }

    [Fact]
    public void A_bid_for_another_period_is_refused() =>
        Assert.Equal(
            "this auction is for 2027_M03, not 2027_S01",
            Assert.Single(Faults([], Offer(1) with { Period = MarketPeriod.Season(2027, 1) })).Cause
        );

    [Fact]
    public void Offers_together_may_reach_the_holding_and_no_further()
    {
        Crr[] held = [Held("GEN", "NORTH", 30)];
        Assert.Empty(Faults(held, Offer(10), Offer(20)));
        var fault = Assert.Single(Faults(held, Offer(10), Offer(20.001)));
        Assert.Equal("line 2", fault.Place);
        Assert.Contains("total 30.001 MW, but LSE holds 30.000 MW", fault.Cause);
    }

    [Fact]
    public void What_was_sold_traded_or_migrated_on_any_day_cannot_be_offered()
    {
        Crr[] held =
        [
            Held("GEN", "NORTH", 30),
            Held("NORTH", "GEN", 30, Origin.Sale, Days(-27, 0)), // February's sale leaves March whole.
            Held("NORTH", "GEN", 5, Origin.Sale),
            Held("NORTH", "GEN", 3, Origin.SeasonalMigration, MarchDays),
            Held("NORTH", "GEN", 2, Origin.Trade, Days(31, 31)),
            Held("GEN", "NORTH", 9, Origin.Trade, Days(1, 30)),
        ];
        Assert.Empty(Faults(held, Offer(20)));
        Assert.Single(Faults(held, Offer(20.001)));
    }

    [Fact]
    public void Rights_options_and_what_is_not_the_sellers_for_the_whole_period_cover_nothing()
    {
        var crr = Held("GEN", "NORTH", 30);
        Crr[] useless =
        [
            crr with
            {
                Origin = Origin.Etc,
            },
            crr with
            {
                Origin = Origin.Merchant,
                Hedge = Hedge.Option,
            },
            crr with
            {
                Holder = "OTHER",
            },
            crr with
            {
                Tou = TimeOfUse.Off,
            },
            crr with
            {
                Term = Days(2, 31),
            },
            crr with
            {
                Sink = "BAY",
            },
        ];
        Assert.Contains("holds 0.000 MW", Assert.Single(Faults(useless, Offer(0.001))).Cause);
    }

    [Fact]
    public void A_counterflow_CRR_can_be_sold_though_its_path_cannot_be_bought() =>
        Assert.Empty(
            Faults([Held("NORTH", "GEN", 10) with { Hub = "HUB" }], Curve(Side.Sell, "NORTH", "GEN", 0, -9, 10, -9))
        );

    private static Order<Bid> Offer(double mw) => Curve(Side.Sell, "GEN", "NORTH", 0, 1, mw, 1);

    /// <param name="curve">MW and price in turn.</param>
    private static Order<Bid> Curve(Side side, string source, string sink, params double[] curve) =>
        OnPeak(
            new Bid(
                $"b{curve.Sum()}",
                "LSE",
                side,
                source,
                sink,
                [.. curve.Chunk(2).Select(point => new BidPoint(MW(point[0]), (decimal)point[1]))]
            )
        );

    private static IReadOnlyList<Fault> Faults(Crr[] holdings, params Order<Bid>[] orders) =>
        new BidRules("LSE", new Dictionary<MarketPeriod, Term> { [March] = MarchDays }, holdings, Places, Rules).Faults(
            Lines(orders)
        );
}
