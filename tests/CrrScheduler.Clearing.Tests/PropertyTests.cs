using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Verification;

namespace CrrScheduler.Clearing.Tests;

public class PropertyTests
{
    private static readonly MarketKind[] Month =
    [
        MarketKind.Allocation,
        MarketKind.Auction,
        MarketKind.Auction,
        MarketKind.Allocation,
    ];

    [Theory]
    [InlineData(300, 25)]
    [InlineData(6, 200)]
    public void Each_market_of_a_series_is_feasible_and_optimal(int seeds, int size) =>
        Assert.All(Enumerable.Range(0, seeds), seed =>
        {
            var random = new RandomMarkets(seed, size);
            var market = random.First(Month[seed % 2]);
            foreach (var next in Month)
                market = random.After(market, market.Cleared(), next);
        });

    /// <summary>Rounded up, this market's thousands of counterflows overload opposing limits by up to 1 MW.</summary>
    [Theory]
    [InlineData(Hedge.Obligation)]
    [InlineData(Hedge.Option)]
    public void Hubs_of_many_generators_clear_against_full_limits(Hedge hedge)
    {
        var market = new RandomMarkets(126, 200).First(MarketKind.Allocation);
        market = market with
        {
            Nominations =
            [
                .. market.Nominations.Select(order => order.Source == "HUB" ? order with { Hedge = hedge } : order),
            ],
        };

        Assert.Contains(market.Cleared().Awards, award => award.Role == AwardRole.Counterflow);
    }

    [Fact]
    public void The_order_of_rows_changes_nothing() => Assert.All(Enumerable.Range(0, 150), seed =>
        {
            var random = new RandomMarkets(seed);
            var market = random.First(Month[seed % 2]);

            AssertSame(Clearer.Clear(market), Clearer.Clear(random.Shuffled(market)));
        });

    [Fact]
    public void Clearings_that_compete_for_threads_give_the_same_bits()
    {
        var market = Enumerable
            .Range(0, 20)
            .Select(seed => new RandomMarkets(seed, 400).First(MarketKind.Auction))
            .MaxBy(market => (long)market.Model.Network.Branches.Count * market.Bids.Count)!;
        var alone = Clearer.Clear(market);

        Assert.All(Enumerable.Range(0, 2).AsParallel().Select(_ => Clearer.Clear(market)).ToList(), result =>
            AssertSame(alone, result)
        );
    }

    [Fact]
    public void A_stepped_auction_is_worth_what_a_linear_program_over_bus_angles_says() =>
        Assert.All(Enumerable.Range(0, 60), seed =>
        {
            var market = new RandomMarkets(seed, 15).First(MarketKind.Auction);
            market = market with
            {
                Model = market.Model with { Outages = [], Interfaces = [] },
                Fixed = [],
                Bids =
                [
                    .. market.Bids.Select(bid =>
                        bid with
                        {
                            Points = [bid.Points[0], bid.Points[0] with { Mw = bid.Mw }],
                        }
                    ),
                ],
            };
            var result = market.Cleared();
            var cut = result.Awards.Join(
                market.Bids,
                award => award.Id,
                bid => bid.Id,
                (award, bid) => award.Mw < bid.Mw ? Math.Abs(award.Price ?? 0) : 0
            );

            Assert.Equal(
                AngleProgram.BestValue(market),
                Verifier.Check(market, result).Value,
                1e-3 + 0.001 * (double)cut.Sum()
            );
        });

    private static void AssertSame(ClearingResult expected, ClearingResult actual)
    {
        Assert.Equal(expected.Awards, actual.Awards);
        Assert.Equal(expected.Binding, actual.Binding);
        Assert.Equal(expected.Prices, actual.Prices);
        Assert.Equal(expected.Remarks, actual.Remarks);
    }
}
