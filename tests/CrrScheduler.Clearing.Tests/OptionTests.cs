using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Verification;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

public class OptionTests
{
    /// <summary>The rules' worked example: a 100 MW line on which a 30 MW option is held.</summary>
    private static readonly MarketCase Worked = Auction(
        Model(Line(1, 2, mw: 100)),
        Buy("a", "G1", "G2", 200, 40),
        Option(Curve("b", Side.Sell, "G1", "G2", (0, 25), (30, 25))),
        Buy("c", "G2", "G1", 20, -10),
        Option(Buy("d", "G2", "G1", 50, 1))
    ) with
    {
        Fixed = [Held("G1", "G2", 30, Hedge.Option)],
    };

    [Fact]
    public void An_option_pays_for_what_it_loads_and_earns_nothing_for_what_it_relieves()
    {
        var result = Worked.Cleared();

        Assert.Equal([120, 30, 20, 50], result.AwardedMw());
        Assert.Equal([40, 40, -40, 0], result.Awards.Select(award => award.Price));
    }

    [Fact]
    public void The_check_refuses_an_option_that_is_priced_or_counted_as_an_obligation()
    {
        var result = Worked.Cleared();
        var cheap = result with
        {
            Awards = [.. result.Awards.Select(award => award.Id == "d" ? award with { Price = -40 } : award)],
        };
        var roomy = result with
        {
            Awards = [.. result.Awards.Select(award => award.Id == "a" ? award with { Mw = Mw.Truncate(170) } : award)],
        };

        Assert.Contains("d: priced -40", Assert.Single(Verifier.Check(Worked, cheap).Faults));
        Assert.Contains(Verifier.Check(Worked, roomy).Faults, fault =>
            fault.Contains("overloaded by 50", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Selling_an_option_frees_nothing_in_the_other_direction()
    {
        var market = Auction(
            Model(Line(1, 2, mw: 100)),
            Buy("a", "G2", "G1", 200, 40),
            Option(Curve("b", Side.Sell, "G1", "G2", (0, -1), (30, -1)))
        ) with
        {
            Fixed = [Held("G1", "G2", 30, Hedge.Option)],
        };

        var result = market.Cleared();

        Assert.Equal([100, 30], result.AwardedMw());
        Assert.Equal([40, 0], result.Awards.Select(award => award.Price));
    }

    [Fact]
    public void An_option_given_up_makes_room_for_other_crrs()
    {
        FixedCrr[] held = [Held("G1", "G2", 30, Hedge.Option)];
        var bought = Held("G1", "G2", 100);

        Assert.Equal(30, Assert.Single(Overloads.Added(Worked.Model, held, [bought])).Mw, 6);
        Assert.Empty(Overloads.Added(Worked.Model, held, [bought, Held("G1", "G2", -30, Hedge.Option)]));
    }

    /// <summary>Half of the cases hold what they offer. A case need not, and must still clear within every limit.</summary>
    [Fact]
    public void Random_auctions_with_options_are_feasible_and_optimal() => Assert.All(Enumerable.Range(0, 300), seed =>
        {
            var market = new RandomMarkets(seed).First(MarketKind.Auction);
            List<Bid> bids =
            [
                .. market.Bids.Select(
                    (bid, at) => at % 3 == 0 || bid.Side == Side.Sell && at % 2 == 0 ? Option(bid) : bid
                ),
            ];
            var held = bids.Where(bid => seed % 2 == 0 && bid is { Side: Side.Sell, Hedge: Hedge.Option })
                .Select(bid => new FixedCrr(bid.Id, bid.Source, bid.Sink, bid.Mw, Hedge.Option));

            market = market with { Bids = bids, Fixed = [.. market.Fixed, .. held] };

            var result = market.Cleared();

            Assert.Empty(ProofCheck.Run(Proof.For("ANOTHER", market, result)).SelectMany(finding => finding.Faults));

            Assert.DoesNotContain(result.Awards, award =>
                award.Price < 0 && bids.Exists(bid => (bid.Id, bid.Hedge) == (award.Id, Hedge.Option))
            );
        });

    private static Bid Option(Bid bid) => bid with { Hedge = Hedge.Option };
}
