using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Verification;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

/// <summary>The results here are worked by hand, and then tampered with.</summary>
public class VerifierTests
{
    private static readonly MarketCase Sale = Auction(
        Ring(),
        Buy("A", "G1", "G3", 100, 40),
        Buy("B", "G2", "G3", 50, 50)
    );
    private static readonly Award A = new("A", AwardRole.Award, "G1", "G3", new Mw(80_000), 40);
    private static readonly Award B = new("B", AwardRole.Award, "G2", "G3", new Mw(50_000), 16);
    private static readonly BindingLimit Full = new("1_3_1", null, Direction.Forward, 80);
    private static readonly ClearingResult Sold = new(MarketKind.Auction, [A, B], [Full])
    {
        Prices = [new("G1", 40), new("G2", 16), new("G3", 0)],
    };

    private static readonly MarketCase Tier = Allocation(
        Model(Line(1, 3, mw: 10), Line(2, 3)) with
        {
            Aggregates = [Spread("HUB", LocationType.Hub, ("G1", 0.5), ("G2", 0.5))],
        },
        Nominate("N", "HUB", "G3", 50)
    );
    private static readonly Award Hub = new("N", AwardRole.Award, "HUB", "G3", new Mw(50_000));
    private static readonly Award Back = new("N", AwardRole.Counterflow, "G3", "G1", new Mw(15_000));
    private static readonly ClearingResult Allocated = new(
        MarketKind.Allocation,
        [Hub, Back],
        [Full with { ShadowPrice = 1.2 }]
    );

    [Fact]
    public void Right_results_pass()
    {
        var verdict = Verifier.Check(Sale, Sold);

        Assert.True(verdict.Passed);
        Assert.Equal(
            "value 5700.000, bound 5700.000, worst overload 0.0000 MW, 1 binding, 0 contingencies",
            verdict.Summary
        );
        Assert.Empty(Verifier.Check(Tier, Allocated).Faults);
    }

    [Fact]
    public void Wrong_amounts_are_caught()
    {
        Faults(
            "1_3_1 forward: overloaded by 0.0110 MW",
            Sale,
            Sold with
            {
                Awards = [A with { Mw = new Mw(80_022) }, B],
            }
        );
        Faults("not shown optimal", Sale, Sold with { Awards = [A with { Mw = new Mw(79_990) }, B] });
        Faults(
            "B from G2: awarded 45.000 MW, but its price calls for 50.000",
            Sale,
            Sold with
            {
                Awards = [A with { Mw = new Mw(82_000) }, B with { Mw = new Mw(45_000) }],
            }
        );
        Faults("B: awarded 50.001 MW of 50.000", Sale, Sold with { Awards = [A, B with { Mw = new Mw(50_001) }] });
        Faults("B: awarded -0.001 MW", Sale, Sold with { Awards = [A, B with { Mw = -Mw.Step }] });
    }

    [Fact]
    public void Awards_must_match_the_orders_one_for_one()
    {
        var half = B with { Mw = new Mw(25_000) };

        Faults("B: has no award", Sale, Sold with { Awards = [A] });
        Faults("B: awarded more than once", Sale, Sold with { Awards = [A, half, half] });
        Faults("X: awarded but never asked for", Sale, Sold with { Awards = [A, B, B with { Id = "X" }] });
        Faults("B: awarded from G1 to G3", Sale, Sold with { Awards = [A, B with { Source = "G1", Price = 40 }] });
        Faults("B: awarded from G2 to NOWHERE", Sale, Sold with { Awards = [A, B with { Sink = "NOWHERE" }] });
        Faults(
            "B: a bid has a counterflow",
            Sale,
            Sold with
            {
                Awards = [A, B, B with { Role = AwardRole.Counterflow }],
            }
        );
        Faults("another kind of market", Sale, Allocated);
    }

    [Fact]
    public void Wrong_prices_are_caught()
    {
        Faults("B: priced 16.02", Sale, Sold with { Awards = [A, B with { Price = 16.02m }] });
        Faults("B: has no price", Sale, Sold with { Awards = [A, B with { Price = null }] });
        Faults("G3: has no price", Sale, Sold with { Prices = [.. Sold.Prices.Take(2)] });
        Faults(
            "off their shadow prices by 0.020",
            Sale,
            Sold with
            {
                Prices = [.. Sold.Prices.Take(2), new("G3", 0.02m)],
            }
        );
        Faults("G3: has two prices", Sale, Sold with { Prices = [.. Sold.Prices, new("G3", 7)] });
        Faults("X: has a price, but is not a location", Sale, Sold with { Prices = [.. Sold.Prices, new("X", 7)] });
    }

    [Fact]
    public void Wrong_binding_limits_are_faults_and_never_crashes()
    {
        Faults("not shown optimal", Sale, Sold with { Binding = [] });
        Faults("not shown optimal", Sale, Sold with { Binding = [Full with { Direction = Direction.Reverse }] });
        Faults("X: is not a live branch", Sale, Sold with { Binding = [Full, Full with { Constraint = "X" }] });
        Faults("after X: names a contingency", Sale, Sold with { Binding = [Full, Full with { Contingency = "X" }] });
        Faults("1_2_1: has no limit", Sale, Sold with { Binding = [Full, Full with { Constraint = "1_2_1" }] });
        Faults(
            "is listed twice",
            Sale,
            Sold with
            {
                Binding = [Full with { ShadowPrice = 30 }, Full with { ShadowPrice = 50 }],
            }
        );
        Faults("not shown optimal", Sale, Sold with { Binding = [Full with { ShadowPrice = double.MaxValue }] });
        foreach (var price in new[] { -1, double.NaN, double.PositiveInfinity })
            Faults("negative or not a number", Sale, Sold with { Binding = [Full with { ShadowPrice = price }] });
    }

    [Fact]
    public void Wrong_counterflows_are_caught()
    {
        var part = Back with { Mw = new Mw(7_500) };

        Faults("overloaded by 15.0000 MW", Tier, Allocated with { Awards = [Hub] });
        Faults("is negative", Tier, Allocated with { Awards = [Hub, Back, Back with { Sink = "G2", Mw = -Mw.Step }] });
        Faults(
            "more than that generator's part",
            Tier,
            Allocated with
            {
                Awards = [Hub, Back with { Mw = new Mw(25_002) }],
            }
        );
        Faults("two counterflows go to G1", Tier, Allocated with { Awards = [Hub, part, part] });
        Faults("from G2 to G1 is not its own", Tier, Allocated with { Awards = [Hub, Back with { Source = "G2" }] });
        Faults(
            "from G3 to G3 is not its own",
            Tier,
            Allocated with
            {
                Awards = [Hub, Back, Back with { Sink = "G3" }],
            }
        );
    }

    [Fact]
    public void Every_contingency_year_and_interface_is_tested()
    {
        var model = Sale.Model;
        var tie = new Interface("TIE", InterfaceType.Path, [new("2_3_1", -1)], null, 79);

        Faults(
            "1_3_1 forward after C: overloaded by 80.0000",
            Sale with
            {
                Model = model with { Contingencies = [new("C", ["2_3_1"])] },
            },
            Sold
        );
        Faults(
            "overloaded by 1.0000",
            Sale with
            {
                Fixed = [Held("G3", "G1", 9, year: 2029), Held("G1", "G3", 2, year: 2030)],
            },
            Sold
        );
        Faults(
            "overloaded by 1.0000",
            Sale with
            {
                Fixed = [Held("G3", "G1", 9, Hedge.Option), Held("G1", "G3", 2, Hedge.Option)],
            },
            Sold
        );
        Faults("TIE reverse: overloaded by 1.0000", Sale with { Model = model with { Interfaces = [tie] } }, Sold);
        Faults(
            "B: awarded at a disconnected location",
            Sale with
            {
                Model = model with { Outages = ["1_2_1", "2_3_1"] },
            },
            Sold
        );
    }

    private static void Faults(string expected, MarketCase market, ClearingResult result)
    {
        var verdict = Verifier.Check(market, result);
        Assert.False(verdict.Passed);
        Assert.Contains(expected, string.Join('\n', verdict.Faults), StringComparison.Ordinal);
    }
}
