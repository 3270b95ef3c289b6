using CrrScheduler.Market.LoadMigration;
using static CrrScheduler.Market.Tests.LoadMigration.Territory;

namespace CrrScheduler.Market.Tests.LoadMigration;

public class SafeguardTests
{
    private static readonly MigrationRules Usual = new();

    [Theory]
    [InlineData(2500, null)]
    [InlineData(2501, "A loses 25.01% of its load to B (2,501 of 10,000 MW), which is above 25%.")]
    public void A_share_is_doubted_only_above_a_quarter(int moved, string? warning) =>
        Assert.Equal(
            warning,
            MigrationSafeguards
                .LargeShares(PairShare.Of(Serving(("A", 10_000)).Losses(Move("A", "B", moved))), Usual)
                .SingleOrDefault()
        );

    [Fact]
    public void A_share_that_is_large_in_one_season_only_is_found()
    {
        var territory = Serving(("A", 100)) with { Entered = [new(Udc, "A", "B", 3, TimeOfUse.Off, Mw.Truncate(30))] };

        var share = Assert.Single(PairShare.Of(territory.Losses(Move("A", "B", 1))));

        Assert.Equal((3, TimeOfUse.Off, 0.31m), (share.Season, share.Tou, share.Share));
        Assert.Single(MigrationSafeguards.LargeShares([share], Usual));
        Assert.Empty(MigrationSafeguards.LargeShares([share], Usual with { HoldAboveShare = 0.31m }));
    }

    /// <summary>A had 1,000 customers, lost 600 to B and won 100 from C, which leaves 500.</summary>
    [Theory]
    [InlineData(399, true)]
    [InlineData(400, false)]
    [InlineData(600, false)]
    [InlineData(601, true)]
    [InlineData(1000, true)]
    public void A_losers_count_is_compared_with_last_months_and_its_moves(int filed, bool isDoubted)
    {
        var last = Serving(("A", 1000), ("C", 200));
        var expected = MigrationSafeguards.ExpectedCustomers(
            last.Customers,
            [last.Losses(Move("A", "B", 600), Move("C", "A", 100))]
        );
        var now = Serving(("A", filed), ("C", 9000));

        var warnings = MigrationSafeguards.ChangedCounts(
            PairShare.Of(now.Losses(Move("A", "B", 1))),
            now.Customers,
            expected,
            Usual
        );

        Assert.Equal(isDoubted ? 1 : 0, warnings.Count());
    }

    [Fact]
    public void A_move_in_MW_takes_customers_with_it()
    {
        var last = Serving(("A", 1000)) with
        {
            Entered = [.. Slots.Select(slot => new LoadMove(Udc, "A", "B", slot.Season, slot.Tou, Mw.Truncate(400)))],
        };

        var expected = MigrationSafeguards.ExpectedCustomers(last.Customers, [last.Losses()]);

        Assert.Equal((600, 400), (expected["A"], expected["B"]));
    }

    [Fact]
    public void A_gainer_from_outside_the_territory_is_doubted() =>
        Assert.Equal(
            ["C gains load, but serves no LAP of this UDC."],
            MigrationSafeguards.ForeignGainers(
                PairShare.Of(Serving(("A", 100)).Losses(Move("A", "B", 1), Move("A", "C", 1))),
                new HashSet<string> { "A", "B" }
            )
        );

    [Fact]
    public void A_threshold_written_as_a_percentage_is_refused() =>
        Assert.Contains(
            "write 5% as 0.05",
            Assert.Single((MarketRules.Default with { Migration = Usual with { HoldAboveShare = 25 } }).Faults()).Cause
        );
}
