using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

public class AllocationTests
{
    private static readonly NetworkModel Radial = Model(Line(1, 2, mw: 100));

    [Fact]
    public void Two_nominations_share_a_line_by_least_squares()
    {
        var result = Allocation(Ring(), Nominate("A", "G1", "G3", 100), Nominate("B", "G2", "G3", 50)).Cleared();

        Assert.Equal([81.481m, 46.296m], result.AwardedMw());
        Assert.Equal("1_3_1", Assert.Single(result.Binding).Constraint);
    }

    [Fact]
    public void A_nomination_to_a_lap_stops_at_its_weakest_zone()
    {
        // Zones A to D are buses 1 to 4.
        var model = Model(Line(3, 2, mw: 1500), Line(2, 1, mw: 250), Line(2, 4, mw: 200)) with
        {
            Aggregates = [Spread("LAP", LocationType.Lap, ("G1", 0.10), ("G2", 0.35), ("G3", 0.40), ("G4", 0.15))],
        };

        Assert.Equal([1333.333m], Allocation(model, Nominate("N", "G3", "LAP", 6000)).Cleared().AwardedMw());
    }

    [Fact]
    public void A_blocked_generator_of_a_hub_comes_back_as_a_counterflow()
    {
        var market = Allocation(FiveGeneratorHub(firstLineMw: 30), Nominate("N", "HUB", "G6", 50)) with
        {
            Fixed = [Held("G1", "G6", 30)],
        };

        Assert.Equal(
            [
                new Award("N", AwardRole.Award, "HUB", "G6", new Mw(50_000)),
                new Award("N", AwardRole.Counterflow, "G6", "G1", new Mw(10_000)),
            ],
            market.Cleared().Awards
        );
    }

    [Fact]
    public void A_counterflow_rounds_up()
    {
        var market = Allocation(FiveGeneratorHub(firstLineMw: 3.3337), Nominate("N", "HUB", "G6", 50));

        Assert.Equal([50m, 6.667m], market.Cleared().AwardedMw());
    }

    /// <summary>Rounded up, the counterflows leave each blocked generator 0.0007 MW below nothing, 0.07 MW in all.</summary>
    [Fact]
    public void An_option_from_a_hub_clears_against_a_limit_that_is_full_both_ways()
    {
        var blocked = Enumerable.Range(100, 100).ToList();
        var model = Model([Line(1, 2, mw: 10), Line(3, 2), .. blocked.Select(bus => Line(bus, 1))]) with
        {
            Aggregates =
            [
                Spread("HUB", LocationType.Hub, [("G3", 0.497), .. blocked.Select(bus => ($"G{bus}", 0.00503))]),
            ],
        };
        var market = Allocation(model, Nominate("N", "HUB", "G2", 10, Hedge.Option)) with
        {
            Fixed = [Held("G1", "G2", 10, Hedge.Option), Held("G2", "G1", 10, Hedge.Option)],
        };

        Assert.Equal([10m, .. Enumerable.Repeat(0.051m, 100)], market.Cleared().AwardedMw());
    }

    [Fact]
    public void A_hub_is_rescaled_over_its_live_generators()
    {
        var model = FiveGeneratorHub(firstLineMw: 10) with { Outages = ["5_6_1"] };

        Assert.Equal([50m, 2.5m], Allocation(model, Nominate("N", "HUB", "G6", 50)).Cleared().AwardedMw());
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(99.999)]
    [InlineData(100)]
    public void A_nomination_that_fits_gets_exactly_what_it_asked(decimal mw)
    {
        var model = Model(Line(1, 2, mw: 100), Line(3, 2, mw: 10));

        Assert.Equal(
            [mw, 10],
            Allocation(model, Nominate("A", "G1", "G2", mw), Nominate("B", "G3", "G2", 20)).Cleared().AwardedMw()
        );
    }

    [Fact]
    public void One_step_too_many_is_cut() =>
        Assert.Equal([100m], Allocation(Radial, Nominate("N", "G1", "G2", 100.001m)).Cleared().AwardedMw());

    [Theory]
    [InlineData(Hedge.Obligation, 130)]
    [InlineData(Hedge.Option, 100)]
    public void Only_an_obligation_gives_counterflow(Hedge hedge, decimal awarded)
    {
        var alone = Allocation(Radial, Nominate("A", "G1", "G2", 200));

        Assert.Equal([awarded], (alone with { Fixed = [Held("G2", "G1", 30, hedge)] }).Cleared().AwardedMw());
        Assert.Equal(
            [awarded, 30],
            Allocation(Radial, alone.Nominations[0], Nominate("B", "G2", "G1", 30, hedge)).Cleared().AwardedMw()
        );
    }

    [Fact]
    public void A_long_term_award_fits_in_its_tightest_year()
    {
        var market = Allocation(Radial, Nominate("N", "G1", "G2", 200)) with
        {
            Fixed = [Held("G1", "G2", 10), Held("G1", "G2", 25, year: 2029), Held("G1", "G2", 40, year: 2030)],
        };

        Assert.Equal([50m], market.Cleared().AwardedMw());
    }

    [Fact]
    public void Counterflow_that_lasts_one_year_of_two_gives_no_room()
    {
        var market = Allocation(Radial, Nominate("N", "G1", "G2", 200)) with
        {
            Fixed = [Held("G2", "G1", 40, year: 2029)],
        };

        Assert.Equal([140m], (market with { Years = [2029] }).Cleared().AwardedMw());
        Assert.Equal([100m], (market with { Years = [2029, 2030] }).Cleared().AwardedMw());
    }

    [Fact]
    public void Rounding_that_overloads_a_limit_is_mended_by_tightening_it()
    {
        // Each of a hundred nominations gets 0.1003 MW against the line 1-2, so truncating them takes 0.03 MW of counterflow
        // away.
        var model = Model([Line(1, 2, mw: 100), .. Enumerable.Range(100, 100).Select(bus => Line(bus, 2, mw: 0.1003))]);
        var market = Allocation(
            model,
            [
                Nominate("A", "G1", "G2", 500),
                .. Enumerable.Range(100, 100).Select(bus => Nominate($"B{bus}", $"G{bus}", "G1", 1)),
            ]
        );

        Assert.Equal([110m, .. Enumerable.Repeat(0.1m, 100)], market.Cleared().AwardedMw());
    }

    private static NetworkModel FiveGeneratorHub(double firstLineMw) =>
        Model(Line(1, 6, mw: firstLineMw), Line(2, 6), Line(3, 6), Line(4, 6), Line(5, 6)) with
        {
            Aggregates =
            [
                Spread("HUB", LocationType.Hub, ("G1", 0.2), ("G2", 0.2), ("G3", 0.2), ("G4", 0.2), ("G5", 0.2)),
            ],
        };
}
