using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

public class AuctionTests
{
    private static readonly NetworkModel Radial = Model(Line(1, 2, mw: 100));

    [Fact]
    public void The_marginal_bid_sets_the_shadow_price_and_both_paths_prices()
    {
        var result = Auction(Ring(), Buy("A", "G1", "G3", 100, 40), Buy("B", "G2", "G3", 50, 50)).Cleared();

        Assert.Equal([80m, 50m], result.AwardedMw());
        Assert.Equal(80, Assert.Single(result.Binding).ShadowPrice, 1e-8);
        Assert.Equal([40m, 16m], result.Awards.Select(award => award.Price));
        Assert.Equal([new("G1", 0), new("G2", -24), new LocationPrice("G3", -40)], result.Prices);
    }

    [Fact]
    public void A_sloped_bid_is_priced_where_the_limit_cuts_it()
    {
        var award = Assert.Single(
            Auction(Radial, Curve("A", Side.Buy, "G1", "G2", (0, 90), (300, 0))).Cleared().Awards
        );

        Assert.Equal((100m, 60m), (award.Mw.Value, award.Price));
    }

    [Fact]
    public void A_stepped_bid_keeps_the_steps_above_the_price()
    {
        var stepped = Curve("A", Side.Buy, "G1", "G2", (0, 50), (30, 50), (30, 20), (90, 20));

        Assert.Equal([30m, 70m], Auction(Radial, stepped, Buy("B", "G1", "G2", 200, 25)).Cleared().AwardedMw());
    }

    [Fact]
    public void Equal_flat_bids_on_one_path_share_in_proportion_to_their_mw()
    {
        var market = Auction(
            Radial,
            Buy("A", "G1", "G2", 50, 7),
            Buy("B", "G1", "G2", 100, 7),
            Buy("C", "G1", "G2", 150, 7.00m)
        );

        Assert.Equal([16.666m, 33.333m, 50m], market.Cleared().AwardedMw());
    }

    [Fact]
    public void A_sale_frees_room_and_keeps_its_path_as_offered()
    {
        var market = Auction(
            Radial,
            Buy("B", "G1", "G2", 80, 30),
            Curve("S", Side.Sell, "G1", "G2", (0, 10), (100, 60))
        ) with
        {
            Fixed = [Held("G1", "G2", 100)],
        };

        Assert.Equal(
            [
                new Award("B", AwardRole.Award, "G1", "G2", new Mw(40_000), 30),
                new Award("S", AwardRole.Award, "G1", "G2", new Mw(40_000), 30),
            ],
            market.Cleared().Awards
        );
    }

    [Fact]
    public void Counterflow_is_bought_at_a_negative_price()
    {
        var result = Auction(
                Radial,
                Buy("A", "G1", "G2", 500, 30),
                Buy("B", "G2", "G1", 20, -25),
                Buy("C", "G2", "G1", 20, -35)
            )
            .Cleared();

        Assert.Equal([120m, 20m, 0m], result.AwardedMw());
        Assert.Equal([30m, -30m, -30m], result.Awards.Select(award => award.Price));
    }

    [Theory]
    [InlineData(60, 60)]
    [InlineData(100, 100)]
    [InlineData(250, 100)]
    public void A_bid_at_zero_that_loads_no_binding_limit_is_filled_as_far_as_it_fits(decimal mw, decimal awarded)
    {
        var model = Model(Line(1, 2, mw: 100), Line(3, 2, mw: 10));
        var result = Auction(model, Buy("A", "G1", "G2", mw, 0), Buy("B", "G3", "G2", 20, 5)).Cleared();

        Assert.Equal([awarded, 10], result.AwardedMw());
        Assert.Equal(0, result.Awards[0].Price);
    }

    [Fact]
    public void A_bid_at_zero_gives_way_to_one_that_pays() =>
        Assert.Equal(
            [30m, 70m],
            Auction(Radial, Buy("A", "G1", "G2", 80, 0), Buy("B", "G1", "G2", 70, 0.01m)).Cleared().AwardedMw()
        );

    [Fact]
    public void A_path_within_one_bus_is_free()
    {
        var model = Radial with { PNodes = [.. Radial.PNodes, new PNode("TIE", LocationType.Intertie, 1)] };
        var market = Auction(
            model,
            Buy("A", "G1", "TIE", 900, 0),
            Buy("B", "G1", "TIE", 900, -0.01m),
            Buy("C", "G1", "G2", 200, 9)
        );

        Assert.Equal([900m, 0m, 100m], market.Cleared().AwardedMw());
    }

    [Fact]
    public void A_sliver_of_room_that_sets_the_price_is_awarded_as_one_step()
    {
        var market = Auction(Model(Line(1, 2, mw: 100.0008)), Buy("A", "G1", "G2", 10, 5000)) with
        {
            Fixed = [Held("G1", "G2", 100)],
        };
        var result = market.Cleared();

        Assert.Equal([0.001m], result.AwardedMw());
        Assert.Contains(result.Remarks, remark => remark.Contains("rounded the other way", StringComparison.Ordinal));
    }

    /// <summary>The ring puts 0.2 MW on its limit for each MW from G2, and the long detour 0.001.</summary>
    [Theory]
    [InlineData(0.3, 0.01)]
    [InlineData(0.3, 1_000_000)]
    [InlineData(199.3, 40)]
    public void A_limit_with_no_room_awards_nothing(double reactance, decimal price)
    {
        var model = Model(Line(1, 3, 0.5, mw: 50), Line(1, 2, reactance), Line(2, 3, 0.2));
        var market = Auction(model, Buy("A", "G2", "G3", 100_000, price), Buy("B", "G2", "G3", 0.001m, price)) with
        {
            Fixed = [Held("G1", "G3", 200)],
        };
        var result = market.Cleared();

        Assert.Equal([0m, 0m], result.AwardedMw());
        Assert.Equal(price, result.Awards[0].Price);
    }

    [Fact]
    public void A_bid_at_the_cap_leaves_the_rest_to_a_penny_which_sets_the_price()
    {
        var market = Auction(
            Radial,
            Buy("A", "G1", "G2", 60, 1_000_000),
            Buy("B", "G1", "G2", 500, 0.01m),
            Buy("C", "G1", "G2", 500, 0),
            Buy("D", "G2", "G1", 500, -0.02m)
        );
        var result = market.Cleared();

        Assert.Equal([60m, 40m, 0m, 0m], result.AwardedMw());
        Assert.Equal([0.01m, 0.01m, 0.01m, -0.01m], result.Awards.Select(award => award.Price));
    }

    /// <summary>The limit cuts the curve 0.0009 MW into a fall of $900, and truncation loses $0.495 there.</summary>
    [Fact]
    public void A_curve_that_the_limit_cuts_within_a_sliver_is_truncated()
    {
        var sliver = Curve("A", Side.Buy, "G1", "G2", (0, 1000), (1, 1000), (1.001m, 0));

        var award = Assert.Single(Auction(Model(Line(1, 2, mw: 1.0009)), sliver).Cleared().Awards);

        Assert.Equal(1m, award.Mw.Value);
        Assert.InRange(award.Price!.Value, 99.8m, 100);
    }

    [Fact]
    public void A_bid_that_ends_exactly_at_the_limit_pays_the_lowest_price_that_holds()
    {
        var result = Auction(Radial, Buy("A", "G1", "G2", 100, 40), Buy("B", "G1", "G2", 100, 25)).Cleared();

        Assert.Equal([100m, 0m], result.AwardedMw());
        Assert.Equal(25, result.Awards[0].Price);
    }

    [Fact]
    public void Equal_bids_from_two_generators_at_one_bus_share_in_proportion_too()
    {
        var model = Radial with { PNodes = [.. Radial.PNodes, new PNode("TWIN", LocationType.Generator, 1)] };

        Assert.Equal(
            [25m, 75m],
            Auction(model, Buy("A", "G1", "G2", 100, 7), Buy("B", "TWIN", "G2", 300, 7)).Cleared().AwardedMw()
        );
    }

    [Fact]
    public void An_auction_without_bids_prices_everything_at_zero()
    {
        var result = Auction(Radial).Cleared();

        Assert.Empty(result.Awards);
        Assert.Empty(result.Binding);
        Assert.Equal([0m, 0m], result.Prices.Select(price => price.Price));
    }

    [Fact]
    public void Two_bids_with_one_id_are_not_cleared() =>
        Assert.Throws<ClearingFailedException>(() =>
            Clearer.Clear(Auction(Radial, Buy("A", "G1", "G2", 1, 1), Buy("A", "G1", "G2", 2, 1)))
        );

    [Fact]
    public void A_clearing_can_be_cancelled() =>
        Assert.Throws<OperationCanceledException>(() =>
            Clearer.Clear(Auction(Radial), cancel: new CancellationToken(canceled: true))
        );
}
