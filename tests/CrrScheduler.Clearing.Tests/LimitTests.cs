using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

/// <summary>How much of a 1,000 MW nomination from G1 to G2 each kind of limit lets through.</summary>
public class LimitTests
{
    private static readonly NetworkModel ThreeCircuits = Model(
        Line(1, 2, mw: 100),
        Line(1, 2, mw: 100, circuit: 2),
        Line(1, 2, mw: 100, circuit: 3)
    );

    [Fact]
    public void Branches_are_derated() =>
        Assert.Equal(185.25m, Awarded(ThreeCircuits with { CapacityFactor = 0.65, BranchFactor = 0.95 }));

    [Fact]
    public void Branches_below_the_monitored_voltage_are_not_limits() =>
        Assert.Equal(1000, Awarded(ThreeCircuits with { MonitorMinKv = 231 }));

    [Fact]
    public void An_outage_takes_its_branch_away() =>
        Assert.Equal(200, Awarded(ThreeCircuits with { Outages = ["1_2_2"] }));

    [Fact]
    public void After_a_contingency_the_emergency_rating_holds()
    {
        var model = Model(Line(1, 2, mw: 100) with { EmergencyMw = 130 }, Line(1, 2, mw: 100, circuit: 2)) with
        {
            Contingencies = [new Contingency("C", ["1_2_2"])],
        };
        var result = Clear(model);

        Assert.Equal([130m], result.AwardedMw());
        Assert.Equal(
            new BindingLimit("1_2_1", "C", Direction.Forward, 0),
            Assert.Single(result.Binding) with
            {
                ShadowPrice = 0,
            }
        );
    }

    [Fact]
    public void A_contingency_can_lose_several_branches() =>
        Assert.Equal(100, Awarded(ThreeCircuits with { Contingencies = [new Contingency("C", ["1_2_1", "1_2_3"])] }));

    [Fact]
    public void A_contingency_that_splits_the_grid_is_skipped_and_reported()
    {
        var result = Clear(
            ThreeCircuits with
            {
                Outages = ["1_2_2"],
                Contingencies = [new Contingency("ALL", ["1_2_1", "1_2_2", "1_2_3"])],
            }
        );

        Assert.Equal([200m], result.AwardedMw());
        Assert.Equal(["Contingency ALL splits the grid and was skipped."], result.Remarks);
    }

    [Fact]
    public void An_interface_is_derated_and_then_loses_its_set_aside()
    {
        var tie = new Interface("TIE", InterfaceType.Intertie, [new("1_2_1", 1), new("1_2_2", 1)], 200, null)
        {
            Factor = 0.5,
            SetAside = new Mw(20_000),
        };

        // 200 × 0.98 × 0.5 − 20 = 78 MW on two of the three circuits.
        Assert.Equal(117, Awarded(ThreeCircuits with { Interfaces = [tie], InterfaceFactor = 0.98 }));
    }

    [Fact]
    public void A_negative_reactance_draws_more_than_the_whole_transfer() =>
        Assert.Equal(50, Awarded(Model(Line(1, 2, -1, mw: 100), Line(1, 2, 2, circuit: 2))));

    /// <summary>Buses 2 and 3 each lie between reactances that sum to 0. In series, 1 − 1 + 1 equals the direct line's 1.</summary>
    [Fact]
    public void Series_capacitors_that_cancel_their_neighbours_still_carry_flow()
    {
        var model = Model(Line(1, 2), Line(2, 3, -1), Line(3, 4, mw: 100), Line(1, 4));

        Assert.Equal([200m], Allocation(model, Nominate("N", "G1", "G4", 1000)).Cleared().AwardedMw());
    }

    [Fact]
    public void Buses_whose_susceptances_all_sum_to_zero_still_have_flows()
    {
        // The detour's reactance is −1 + 1 = 0, so it takes everything.
        var model = Model(Line(1, 2, mw: 1), Line(2, 3, -1), Line(1, 3, mw: 70));

        Assert.Equal(70, Awarded(model));
    }

    [Fact]
    public void Reactances_that_cancel_cannot_be_cleared() =>
        Assert.Throws<ClearingFailedException>(() => Awarded(Model(Line(1, 2, -1), Line(1, 2, 1, circuit: 2))));

    [Fact]
    public void An_order_at_a_dead_location_gets_nothing()
    {
        var result = Clear(Model(Line(1, 2), Line(2, 3)) with { Outages = ["1_2_1"] });

        Assert.Equal([0m], result.AwardedMw());
        Assert.Contains("G1", Assert.Single(result.Remarks), StringComparison.Ordinal);
    }

    [Fact]
    public void Fixed_crrs_over_a_limit_stand_and_are_reported()
    {
        var market = Allocation(
            Model(Line(1, 2, mw: 100)),
            Nominate("A", "G1", "G2", 50),
            Nominate("B", "G2", "G1", 20)
        ) with
        {
            Fixed = [Held("G1", "G2", 130)],
        };
        var result = market.Cleared();

        Assert.Equal([20m, 20m], result.AwardedMw());
        Assert.Equal(["Fixed CRRs exceed 1_2_1 forward by 30.000 MW; it has no room left."], result.Remarks);
    }

    private static ClearingResult Clear(NetworkModel model) =>
        Allocation(model, Nominate("N", "G1", "G2", 1000)).Cleared();

    private static decimal Awarded(NetworkModel model) => Assert.Single(Clear(model).AwardedMw());
}
