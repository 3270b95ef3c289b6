using CrrScheduler.Market.Markets;

namespace CrrScheduler.Market.Tests;

public class HoldingTests
{
    [Fact]
    public void Each_CRR_that_covers_the_term_is_a_fixed_row()
    {
        var crr = Held("GEN", "NORTH", 30) with { Id = "b" };
        var april = crr with { Term = Days(32, 61) };
        Assert.Equal(
            [new FixedCrr("a", "GEN", "NORTH", MW(30), Hedge.Option), new FixedCrr("b", "GEN", "NORTH", MW(30))],
            Fixed(crr, crr with { Id = "a", Hedge = Hedge.Option }, crr with { Tou = TimeOfUse.Off }, april)
        );
    }

    [Fact]
    public void A_CRR_for_part_of_the_term_gives_no_counterflow() =>
        Assert.Equal(
            [new FixedCrr("a", "NORTH", "GEN", MW(30), Hedge.Option)],
            Fixed(Held("NORTH", "GEN", 30, term: Days(1, 30)) with { Id = "a" })
        );

    [Fact]
    public void A_trade_for_part_of_the_term_nets_to_nothing() =>
        Assert.Empty(
            Fixed(
                Held("NORTH", "GEN", 10, Origin.Trade, Days(10, 20)),
                Held("GEN", "NORTH", 10, Origin.Trade, Days(10, 20)) with
                {
                    Holder = "OTHER",
                }
            )
        );

    [Fact]
    public void Fixed_rows_load_a_limit_exactly_as_the_worst_day_does()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var crrs = Enumerable
                .Range(0, random.Next(1, 7))
                .Select(i =>
                {
                    var term = Days(Math.Max(1, random.Next(-10, 16)), Math.Min(31, random.Next(16, 42)));
                    var (source, sink) = random.Next(2) == 0 ? ("A", "B") : ("B", "A");
                    return Held(source, sink, random.Next(1, 9), term: term) with { Id = $"{i}" };
                })
                .ToArray();
            var rows = Fixed(crrs);
            Assert.Distinct(rows.Select(row => row.Id));
            foreach (var from in new[] { "A", "B" })
            {
                var worstDay = Enumerable
                    .Range(1, 31)
                    .Max(day =>
                        crrs.Where(crr => crr.Term.Contains(Days(day, day)))
                            .Sum(crr => crr.Source == from ? crr.Mw : -crr.Mw)
                    );
                Assert.Equal(
                    worstDay,
                    rows.Sum(row =>
                        row.Source == from ? row.Mw
                        : row.Hedge == Hedge.Option ? Mw.Zero
                        : -row.Mw
                    )
                );
            }
        }
    }

    [Fact]
    public void An_allocation_issues_awards_and_their_counterflows()
    {
        var cleared = new MarketCase(MarketKind.Allocation, Model)
        {
            Nominations =
            [
                new("n", "LSE", "HUB", "NORTH", MW(50)),
                new("n@GEN", "B", "TIE", "BAY", MW(5)),
                new("z", "B", "TIE", "BAY", MW(5)),
            ],
        };
        const string Prefix = "ALLOC_MN_2027_M03_T1:2027_M03:on:";
        var crrs = Issue(
            "ALLOC_MN_2027_M03_T1",
            cleared,
            new("z", AwardRole.Award, "TIE", "BAY", Mw.Zero),
            new("n", AwardRole.Award, "HUB", "NORTH", MW(50)),
            new("n", AwardRole.Counterflow, "NORTH", "GEN", MW(10)),
            new("n@GEN", AwardRole.Award, "TIE", "BAY", MW(4))
        );
        Assert.Equal(
            [
                Held("HUB", "NORTH", 50, Origin.Monthly, MarchDays) with
                {
                    Id = Prefix + "n",
                },
                Held("TIE", "BAY", 4, Origin.Monthly, MarchDays) with
                {
                    Id = Prefix + "n%40GEN",
                    Holder = "B",
                },
                Held("NORTH", "GEN", 10, Origin.Monthly, MarchDays) with
                {
                    Id = Prefix + "n@GEN",
                    Hub = "HUB",
                },
            ],
            crrs
        );
    }

    [Fact]
    public void A_sale_is_issued_as_the_reverse_path()
    {
        BidPoint[] curve = [new(Mw.Zero, 1), new(MW(9), 1)];
        var cleared = new MarketCase(MarketKind.Auction, Model)
        {
            Bids =
            [
                new("b", "LSE", Side.Buy, "TIE", "NORTH", curve),
                new("s", "LSE", Side.Sell, "GEN", "NORTH", curve),
            ],
        };
        var crrs = Issue(
            "AUC_MN_2027_M03",
            cleared,
            new("b", AwardRole.Award, "TIE", "NORTH", MW(9), 1),
            new("s", AwardRole.Award, "GEN", "NORTH", MW(7), 1)
        );
        Assert.Equal(
            [
                Held("TIE", "NORTH", 9, Origin.Auction, MarchDays) with
                {
                    Id = "AUC_MN_2027_M03:2027_M03:on:b",
                },
                Held("NORTH", "GEN", 7, Origin.Sale, MarchDays) with
                {
                    Id = "AUC_MN_2027_M03:2027_M03:on:s",
                },
            ],
            crrs
        );
    }

    private static IReadOnlyList<FixedCrr> Fixed(params Crr[] holdings) =>
        FixedCrrs.For(holdings, MarchDays, TimeOfUse.On);

    private static IReadOnlyList<Crr> Issue(string market, MarketCase cleared, params Award[] awards) =>
        new Issuance(MarketName.Parse(market), March, MarchDays, TimeOfUse.On).Of(
            cleared,
            new ClearingResult(cleared.Kind, awards, [])
        );
}
