using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

public class GridFlowsTests
{
    private readonly GridFlows flows = new(
        Model([.. Ring().Network.Branches, Line(3, 4)]) with
        {
            Outages = ["3_4_1"],
            Contingencies = [new Contingency("C", ["2_3_1"])],
            Interfaces = [new Interface("TIE", InterfaceType.Intertie, [new("1_3_1", 1)], 100, 100)],
        }
    );

    [Fact]
    public void Obligations_net_on_an_interface_and_options_only_add()
    {
        var imports = flows.ImportFlows([
            Held("G1", "G3", 100),
            Held("G3", "G2", 50),
            Held("G2", "G3", 10, Hedge.Option),
            Held("G3", "G1", 80, Hedge.Option),
            Held("G1", "G4", 9),
        ]);

        Assert.Equal(50 - 10 + 2, imports["TIE"], 1e-9);
    }

    [Fact]
    public void Shift_factors_follow_each_limits_direction_and_contingency()
    {
        List<BindingLimit> limits =
        [
            new("1_3_1", null, Direction.Forward, 1),
            new("TIE", null, Direction.Reverse, 1),
            new("1_3_1", "C", Direction.Forward, 1),
        ];

        Assert.Equal([0.2, -0.2, 1], Factors("G2"));
        Assert.Equal([0.5, -0.5, 1], Factors("G1"));
        Assert.Equal([0, 0, 0], Factors("G4"));
        limits.RemoveAt(0);
        Assert.Equal([-0.5, 1], Factors("G1"));

        double[] Factors(string source) =>
            [.. flows.ShiftFactors(source, "G3", limits).Select(factor => Math.Round(factor, 9))];
    }

    [Fact]
    public void Only_the_largest_island_is_live() =>
        Assert.Equal([true, false, false], new[] { "G3", "G4", "NOWHERE" }.Select(flows.IsLive));

    [Fact]
    public void Equivalent_reactance_is_that_of_the_routes_in_parallel()
    {
        Assert.Equal(0.2 * 0.8 / (0.2 + 0.8), flows.EquivalentReactance(2, 3), 1e-12);
        Assert.Equal(double.PositiveInfinity, flows.EquivalentReactance(3, 4));
    }
}
