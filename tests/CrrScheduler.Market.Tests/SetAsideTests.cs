using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Market.SetAsides;

namespace CrrScheduler.Market.Tests;

public class SetAsideTests
{
    [Theory]
    [InlineData("ALLOC_MN_2027_M03_T1", 100)]
    [InlineData("ALLOC_MN_2027_M03_T2", 80)]
    [InlineData("AUC_MN_2027_M03", 100)]
    [InlineData("ALLOC_AN_2027_T2", 100)]
    [InlineData("ALLOC_AN_2027_T3", 80)]
    [InlineData("AUC_AN_2027", 100)]
    public void A_100_MW_limit_with_60_taken_sets_20_aside_from_the_last_tier_alone(string market, double seen)
    {
        var setAside = Of(Model, Import(60));
        Assert.Equal(new SetAside("ITC", March, TimeOfUse.On, MW(100), MW(60), MW(20)), setAside);

        var intertie = OfferedModel.For(MarketName.Parse(market), Model, Rules, [], [setAside]).Interfaces[0];
        Assert.Equal(seen, intertie.ForwardMw - intertie.SetAside.ToDouble());
    }

    [Theory]
    [InlineData(60, 20, Hedge.Obligation, 30)]
    [InlineData(60, 20, Hedge.Option, 20)]
    [InlineData(10, 50, Hedge.Obligation, 50)]
    [InlineData(130, 0, Hedge.Obligation, 0)]
    [InlineData(60.001, 0, Hedge.Obligation, 19.999)]
    public void Taken_is_the_net_import_and_never_an_export(
        double import,
        double export,
        Hedge exportHedge,
        double expected
    ) =>
        Assert.Equal(
            MW(expected),
            Of(Model, Import(import), new FixedCrr("export", "GEN", "TIE", MW(export), exportHedge)).Mw
        );

    [Fact]
    public void The_limit_is_the_derated_one()
    {
        var rules = Rules with
        {
            Capacity = new() { LocalDerates = new Dictionary<string, decimal> { ["ITC"] = 0.1m } },
        };
        var setAside = Of(OfferedModel.For(MarketName.Parse("ALLOC_MN_2027_M03_T1"), Model, rules, [], []), Import(60));
        Assert.Equal((MW(88.2), MW(14.1)), (setAside.Limit, setAside.Mw));
    }

    [Fact]
    public void An_intertie_without_an_import_limit_has_none() =>
        Assert.Empty(
            SetAside.For(
                Model with
                {
                    Interfaces = [Model.Interfaces[0] with { ForwardMw = null }],
                },
                March,
                TimeOfUse.On,
                [],
                Rules
            )
        );

    private static FixedCrr Import(double mw) => new("import", "TIE", "NORTH", MW(mw));

    private static SetAside Of(NetworkModel model, params FixedCrr[] crrs) =>
        Assert.Single(SetAside.For(model, March, TimeOfUse.On, crrs, Rules));
}
