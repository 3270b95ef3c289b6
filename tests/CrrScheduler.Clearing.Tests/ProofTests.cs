using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Tests.Sweep;
using CrrScheduler.Clearing.Verification;
using static CrrScheduler.Clearing.Tests.Markets;

namespace CrrScheduler.Clearing.Tests;

/// <summary>On the ring, A's 100 MW at $40 and B's 50 MW at $50 get 80 and 50 MW, and the line is priced at $80.</summary>
public class ProofTests
{
    private static readonly MarketCase Market = Auction(
        Ring(),
        Buy("A:1", "G1", "G3", 100, 40) with
        {
            Participant = "A",
        },
        Buy("B:1", "G2", "G3", 50, 50) with
        {
            Participant = "B",
        },
        Buy("B:lost", "G1", "G2", 7, 0.5m) with
        {
            Participant = "B",
        }
    );

    private static readonly ClearingResult Result = Market.Cleared();

    [Theory]
    [InlineData("A")]
    [InlineData("B")]
    [InlineData("one that did not bid")]
    public void A_true_result_passes_for_everyone(string participant) =>
        Assert.Equal(
            Enum.GetValues<ProofClaim>().Select(claim => (claim, true)),
            ProofCheck.Run(Proof.For(participant, Market, Result)).Select(finding => (finding.Claim, finding.Holds))
        );

    [Fact]
    public void A_proof_has_of_the_others_only_what_they_were_awarded()
    {
        var market = Market with { Fixed = [new("AUC:B:earlier", "G3", "G2", Mw.Step)] };

        var proof = Proof.For("A", market, Result with { Remarks = ["B:lost is at a dead location."] });

        Assert.Equal(["A:1"], proof.Case.Bids.Select(bid => bid.Id));
        Assert.Equal(
            [("A:1", 80m), ("other-000001", 50m)],
            proof.Result.Awards.Select(award => (award.Id, award.Mw.Value))
        );
        Assert.Equal("fixed-000001", Assert.Single(proof.Case.Fixed).Id);
        Assert.Empty(proof.Result.Remarks);
    }

    [Fact]
    public void A_withheld_award_fails_for_its_owner_and_leaves_the_line_unfilled_for_all()
    {
        var withheld = WithAward("B:1", 40);

        Assert.Contains(
            "awarded 40.000 MW, but its price calls for 50.000",
            Faults("B", withheld)[ProofClaim.OwnOrders]
        );
        Assert.Equal(
            new()
            {
                [ProofClaim.LimitsFull] = "1_3_1 forward: has a shadow price of 80, but 2.000 MW of it are unused",
            },
            Faults("A", withheld)
        );
    }

    /// <summary>Its curve is content with any MW at that price, so only the line's room gives it away.</summary>
    [Fact]
    public void An_award_withheld_from_the_bid_that_set_the_price_fails() =>
        Assert.Equal([ProofClaim.LimitsFull], Faults("A", WithAward("A:1", 79.9m)).Keys);

    [Fact]
    public void An_own_order_without_a_row_fails() =>
        Assert.Contains(
            "B:lost: has no award",
            Faults("B", Result with { Awards = [.. Result.Awards.Where(award => award.Id != "B:lost")] })[
                ProofClaim.OwnOrders
            ]
        );

    [Fact]
    public void An_overload_by_another_holder_fails() =>
        Assert.Equal(
            new() { [ProofClaim.Feasible] = "1_3_1 forward: overloaded by 0.5000 MW" },
            Faults("B", WithAward("A:1", 81))
        );

    [Fact]
    public void A_changed_price_fails_whether_it_is_posted_or_charged()
    {
        var posted = Result with
        {
            Prices =
            [
                .. Result.Prices.Select(each =>
                    each.Location == "G2" ? each with { Price = each.Price + 0.02m } : each
                ),
            ],
        };
        var charged = Result with
        {
            Awards = [.. Result.Awards.Select(each => each.Id == "B:1" ? each with { Price = 15 } : each)],
        };

        Assert.Equal([ProofClaim.Prices], Faults("A", posted).Keys);
        Assert.Equal(
            new() { [ProofClaim.Prices] = "other-000001: priced 15, but its path is worth 16.00" },
            Faults("A", charged)
        );
    }

    /// <summary>The price is too small to show in any posted one.</summary>
    [Fact]
    public void A_priced_limit_that_is_not_full_fails() =>
        Assert.Equal(
            new()
            {
                [ProofClaim.LimitsFull] = "1_3_1 reverse: has a shadow price of 0.001, but 100.000 MW of it are unused",
            },
            Faults("B", Result with { Binding = [.. Result.Binding, new("1_3_1", null, Direction.Reverse, 0.001)] })
        );

    [Fact]
    public void An_award_at_an_unknown_location_fails() =>
        Assert.Contains(
            "awarded but never asked for",
            Faults(
                "A",
                Result with
                {
                    Awards = [.. Result.Awards.Select(each => each.Id == "B:1" ? each with { Source = "G9" } : each)],
                }
            )[ProofClaim.Feasible]
        );

    [Fact]
    public void Anothers_sale_frees_room()
    {
        var sale = Curve("B:1", Side.Sell, "G1", "G3", (0, 10), (30, 10)) with { Participant = "B" };
        var market = Market with { Bids = [Market.Bids[0], sale], Fixed = [Held("G1", "G3", 60)] };
        var proof = Proof.For("A", market, market.Cleared());

        Assert.Equal([70, 30], proof.Result.AwardedMw());
        Assert.Empty(Faults(proof));
        Assert.Equal([ProofClaim.Feasible], Faults(proof with { Sides = [] }).Keys);
    }

    [Fact]
    public void Anothers_option_gives_no_counterflow()
    {
        var market = Allocation(
            Ring(),
            Nominate("A:1", "G1", "G3", 150) with
            {
                Participant = "A",
            },
            Nominate("B:1", "G3", "G1", 20, Hedge.Option) with
            {
                Participant = "B",
            }
        );
        var proof = Proof.For("A", market, market.Cleared());

        Assert.Equal([100, 20], proof.Result.AwardedMw());
        Assert.Empty(Faults(proof));
        Assert.Equal([ProofClaim.LimitsFull], Faults(proof with { Sides = [] }).Keys);
    }

    /// <summary>Rounding must never make an honest result fail.</summary>
    [Theory]
    [InlineData(10, 20, 4)]
    [InlineData(60, 150, 1)]
    public void Every_style_of_market_passes(int buses, int orders, int rounds) =>
        Assert.All(Enumerable.Range(0, rounds * SweptMarket.Kinds), seed =>
        {
            var drawn = new SweptMarket(seed, orders).On(SweptModel.Generate(seed, buses));
            var market = drawn with
            {
                Bids = [.. drawn.Bids.Select((bid, i) => bid with { Participant = $"{i % 3}" })],
                Nominations = [.. drawn.Nominations.Select((order, i) => order with { Participant = $"{i % 3}" })],
            };

            Assert.Empty(Faults(Proof.For("0", market, Clearer.Clear(market))));
        });

    private static ClearingResult WithAward(string id, decimal mw) =>
        Result with
        {
            Awards = [.. Result.Awards.Select(award => award.Id == id ? award with { Mw = Mw.Truncate(mw) } : award)],
        };

    private static Dictionary<ProofClaim, string> Faults(string participant, ClearingResult result) =>
        Faults(Proof.For(participant, Market, result));

    private static Dictionary<ProofClaim, string> Faults(Proof proof) =>
        ProofCheck
            .Run(proof)
            .Where(finding => !finding.Holds)
            .ToDictionary(finding => finding.Claim, finding => string.Join('\n', finding.Faults));
}
