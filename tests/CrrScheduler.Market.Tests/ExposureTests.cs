using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Credit;

namespace CrrScheduler.Market.Tests;

public sealed class ExposureTests
{
    [Theory]
    [InlineData(20, 3600, new[] { 0.0, 100, 100, 0 })] // 60 MW × ($40 + $20), between the points
    [InlineData(20, 600, new[] { 0.0, 40, 10, 40 })]
    [InlineData(20, 200, new[] { 0.0, -5, 10, -50 })] // a negative price never lowers it
    [InlineData(1, 100, new[] { 0.0, 2, 100, -98 })] // the margin on all its MW outweighs the positive stretch
    [InlineData(0, 1000, new[] { 0.0, 100, 10, 100, 10, 5, 50, 5 })] // the top of a step
    [InlineData(0, 0.34, new[] { 0.0, 2, 1, -1 })] // a third of a dollar, rounded up
    [InlineData(0, 3, new[] { 0.0, 6, 1, 3, 2, 0 })]
    public void A_buy_bid_exposes_its_greatest_value_anywhere_along_the_curve(
        double margin,
        double expected,
        double[] curve
    ) => Assert.Equal((decimal)expected, BidExposure.Of(Curve(Side.Buy, curve), (decimal)margin));

    [Theory]
    [InlineData(0, new[] { 0.0, 5, 10, 50 })]
    [InlineData(300, new[] { 0.0, -30, 10, -30 })]
    [InlineData(1250, new[] { 0.0, -100, 100, 100 })] // 25 MW × $50
    public void A_sell_offer_exposes_only_what_it_would_pay(double expected, double[] curve) =>
        Assert.Equal((decimal)expected, BidExposure.Of(Curve(Side.Sell, curve), margin: 20));

    [Fact]
    public void No_clearing_price_can_cost_more_than_the_exposure_and_some_price_comes_close()
    {
        var random = new Random(7);
        for (var trial = 0; trial < 500; trial++)
        {
            var side = random.Next(2) == 0 ? Side.Buy : Side.Sell;
            var margin = random.Next(5000) / 100m;
            var points = new List<BidPoint> { new(Mw.Zero, random.Next(-10_000, 10_000) / 100m) };
            while (points.Count < 2 || random.Next(4) > 0)
            {
                var run = points.Count > 1 && random.Next(4) == 0 ? 0 : random.Next(1, 50_000);
                var fall = random.Next(3) * random.Next(4000);
                points.Add(
                    new(points[^1].Mw + new Mw(run), points[^1].Price + ((side == Side.Buy ? -fall : fall) / 100m))
                );
            }

            // A clearing awards a point on the curve, at the curve's price there or at a better one.
            var worst = points
                .Zip(points.Skip(1))
                .SelectMany(pair =>
                    Enumerable
                        .Range(0, 201)
                        .Select(step =>
                        {
                            var mw = pair.First.Mw.Value + ((pair.Second.Mw - pair.First.Mw).Value * step / 200);
                            var price = pair.First.Price + ((pair.Second.Price - pair.First.Price) * step / 200);
                            return mw * (side == Side.Buy ? Math.Max(price, 0) + margin : Math.Max(-price, 0));
                        })
                )
                .Max();

            Assert.InRange(
                BidExposure.Of(new Bid("B", "P", side, "GEN", "NORTH", points), margin),
                worst,
                worst + 0.05m
            );
        }
    }

    [Theory]
    [InlineData(null, 3600, 550_000, 50_000)] // annual: $500,000 less $450,000 available
    [InlineData(3, 3600, 550_000, 0)]
    [InlineData(3, 3600, 199_999.99, 0.01)]
    [InlineData(3, 450_000, 550_000, 0)]
    [InlineData(3, 450_001, 550_000, 1)]
    public void Available_credit_must_cover_the_greater_of_exposure_and_the_minimum(
        int? month,
        double exposure,
        double collateral,
        double shortfall
    )
    {
        var position = new CreditPosition(
            (decimal)collateral,
            new(0, 0, 100_000, 0),
            (decimal)exposure,
            Rules.Credit.MinimumFor(new ProcessId(2027, month))
        );

        Assert.Equal((decimal)shortfall, position.Shortfall);
        Assert.Equal(shortfall == 0, position.Refusal() is null);
    }

    private static Bid Curve(Side side, double[] curve) =>
        new(
            "B",
            "P",
            side,
            "GEN",
            "NORTH",
            [.. curve.Chunk(2).Select(point => new BidPoint(MW(point[0]), (decimal)point[1]))]
        );
}
