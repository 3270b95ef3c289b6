using CrrScheduler.Market.Eligibility;
using NodaTime;
using static CrrScheduler.Market.Tests.Year2028;

namespace CrrScheduler.Market.Tests;

/// <summary>A load metric of 1,200 MW gives a seasonal eligible quantity of 900, and two thirds of that is 600.</summary>
public class AnnualLimitTests
{
    [Fact]
    public void The_eligible_quantity_is_three_quarters_of_the_load_with_migration_and_without_existing_rights()
    {
        var eligible = Year(
                Held("TIE", "BAY", 100, Origin.Etc, In(2028)),
                Held("TIE", "NORTH", 7, Origin.Etc, In(2027))
            )
            .EligibleQuantity(Metric(1000), MW(60));
        Assert.Equal([MW(1000), MW(60), MW(-100), MW(-240)], eligible.Terms.Select(term => term.Mw));
        Assert.Equal((MW(720), MW(960)), (eligible.Mw, eligible.AdjustedLoadMetric));
        Assert.Equal(Mw.Zero, Year().EligibleQuantity(Metric(50), MW(-60)).Mw);
    }

    [Fact]
    public void Migrations_count_from_the_end_of_the_measured_season_to_the_first_of_August() =>
        Assert.Equal(
            new Term(new LocalDate(2026, 4, 1), new LocalDate(2027, 8, 1)),
            Rules.Annual.MigrationsSince(In(2026), 2028)
        );

    [Fact]
    public void Tier_1_reaches_two_thirds_less_long_term() =>
        AssertMost(
            Tier1([Seasonal("GEN", "NORTH", 800, 2027), .. LongTerm("TIE", "NORTH", 150, 2027, 2030)]),
            "GEN",
            450
        );

    [Fact]
    public void Tier_1_takes_only_last_years_paths_less_what_was_extended()
    {
        var limit = Tier1([
            Seasonal("GEN", "NORTH", 200, 2027),
            Seasonal("TIE", "NORTH", 90, 2027),
            .. LongTerm("GEN", "NORTH", 50, 2028, 2036),
        ]);
        Assert.Equal(MW(240), limit.Mw);
        AssertMost(limit, "GEN", 150);
        AssertMost(limit, "TIE", 90);
        Assert.Contains("has none from GEN2 to NORTH", Assert.Single(Causes([limit], ("GEN2", "NORTH", 0.001))));
        Assert.Contains(
            "over the path's cap",
            Assert.Single(Causes([limit], ("TIE", "NORTH", 45), ("TIE", "NORTH", 45.001)))
        );
    }

    [Fact]
    public void An_award_to_a_sub_LAP_counts_in_the_total_but_is_no_path()
    {
        var limit = Tier1([Seasonal("GEN", "BAY", 200, 2027)]);
        Assert.Equal(MW(200), limit.Mw);
        Assert.Empty(limit.Paths!);
    }

    [Fact]
    public void Purchases_sales_trades_and_monthly_awards_are_not_renewed() =>
        AssertMost(
            Tier1([
                Seasonal("GEN", "NORTH", 100, 2027),
                Held("NORTH", "GEN", 70, Origin.Sale),
                Held("NORTH", "GEN", 30, Origin.Trade),
                Held("GEN", "NORTH", 9, Origin.Auction),
                Held("GEN", "NORTH", 9, Origin.Monthly, MarchDays),
            ]),
            "GEN",
            100
        );

    [Fact]
    public void A_hub_pair_is_renewed_from_the_hub_at_its_net()
    {
        Crr[] pair = [Seasonal("HUB", "NORTH", 50, 2027), Seasonal("NORTH", "GEN", 10, 2027) with { Hub = "HUB" }];
        AssertMost(Tier1(pair), "HUB", 40);
        AssertMost(Tier1([.. pair, .. pair.Select(crr => Lost(crr, 0.1m))]), "HUB", 36);
        Assert.Equal(["HUB"], Tier1(pair).Paths!.Select(path => path.Source));
    }

    [Fact]
    public void A_gainer_may_renew_a_migrated_path_and_the_losers_cap_shrinks()
    {
        AssertMost(Tier1([Held("GEN", "NORTH", 10, Origin.SeasonalMigration, MarchDays)]), "GEN", 10);
        AssertMost(
            Tier1([Seasonal("GEN", "NORTH", 100, 2027), Held("NORTH", "GEN", 10, Origin.SeasonalMigration, MarchDays)]),
            "GEN",
            90
        );
    }

    [Fact]
    public void A_migration_after_last_years_season_does_not_free_what_was_extended()
    {
        var lost = LongTerm("NORTH", "GEN", 6, 2028, 2036, Origin.LongTermMigration).ToList();
        Crr[] holdings = [Seasonal("GEN", "NORTH", 100, 2027), .. LongTerm("GEN", "NORTH", 60, 2028, 2036), .. lost];
        var limit = Year(holdings)
            .Tier1(Eligible(), Renewable(holdings, migratedOn: new() { [lost[0].Id] = new LocalDate(2027, 4, 1) }));
        AssertMost(limit, "GEN", 40);
        Assert.Equal(MW(-54), limit.Terms.Single(term => term.Label == "Long-term CRRs").Mw);
    }

    [Fact]
    public void The_long_term_tier_reaches_half_the_adjusted_metric_less_what_is_valid_next_year()
    {
        Crr[] holdings =
        [
            Seasonal("GEN", "NORTH", 550, 2028),
            Seasonal("HUB", "NORTH", 30, 2028),
            Seasonal("GEN2", "NORTH", 9, 2027),
            .. LongTerm("TIE", "NORTH", 100, 2028, 2029),
            .. LongTerm("TIE", "NORTH", 25, 2028, 2028),
        ];
        var limit = Year(holdings).LongTerm(Eligible(), Renewable(holdings));
        AssertMost(limit, "GEN", 500);
        AssertMost(limit, "HUB", 30);
        Assert.Equal(["GEN", "HUB"], limit.Paths!.Select(path => path.Source));
    }

    [Theory]
    [InlineData(true, 30 + 70, 30)]
    [InlineData(false, 30, 30 + 70 - 20)]
    public void An_expiring_CRR_is_renewed_in_one_tier_only(bool elected, double longTermCap, double nextTier1Cap)
    {
        RenewalElection[] elections = elected ? [new("LSE", Season, TimeOfUse.On, "GEN", "NORTH")] : [];
        Crr[] before =
        [
            Seasonal("GEN", "NORTH", 30, 2028),
            .. LongTerm("GEN", "NORTH", 70, 2027, 2028),
            .. LongTerm("GEN", "NORTH", 5, 2028, 2033),
        ];
        Assert.Equal(MW(70), Assert.Single(Renewable(before).Expiring(Metric(0))).Mw);
        AssertMost(Year(before).LongTerm(Eligible(), Renewable(before, elections)), "GEN", longTermCap);

        Crr[] after = [.. before, .. LongTerm("GEN", "NORTH", 20, 2029, 2037)];
        AssertMost(
            Year(after).Tier1(Eligible() with { Period = Season with { Year = 2029 } }, Renewable(after, elections)),
            "GEN",
            nextTier1Cap
        );
    }

    [Fact]
    public void A_later_years_extension_does_not_make_an_older_CRR_look_as_if_it_ended() =>
        Assert.Empty(
            Renewable([.. LongTerm("GEN", "NORTH", 70, 2028, 2033), .. LongTerm("GEN", "NORTH", 20, 2030, 2038)])
                .Expiring(Metric(0))
        );

    [Fact]
    public void Tier_2_counts_an_extended_award_once() =>
        AssertMost(
            Year([
                    Seasonal("GEN", "NORTH", 250, 2028),
                    .. LongTerm("GEN", "NORTH", 250, 2029, 2037),
                    .. LongTerm("TIE", "NORTH", 100, 2028, 2030),
                ])
                .Tier2(Eligible()),
            "GEN2",
            600 - 250 - 100,
            "BAY"
        );

    [Fact]
    public void Tier_3_reaches_the_whole_quantity() =>
        AssertMost(
            Year([
                    Seasonal("GEN", "NORTH", 250, 2028),
                    Seasonal("GEN2", "BAY", 200, 2028),
                    .. LongTerm("TIE", "NORTH", 100, 2028, 2030),
                ])
                .Tier3(Eligible()),
            "HUB",
            900 - 450 - 100
        );

    [Fact]
    public void The_first_years_tiers_reach_a_half_three_quarters_and_all()
    {
        var year = new AnnualLimits(California, [], Places, Rules with { FirstYear = new() { Year = 2028 } });
        AssertMost(year.Tier1(Eligible(), Renewable([])), "GEN", 450);
        AssertMost(year.Tier2(Eligible()), "GEN", 675);
        AssertMost(year.Tier3(Eligible()), "GEN", 900, "BAY");
        Assert.Contains("only LAPs", Assert.Single(Causes([year.Tier2(Eligible())], ("GEN", "BAY", 1))));
        Assert.Empty(year.Tier1(Eligible() with { Period = Season with { Year = 2029 } }, Renewable([])).Paths!);
    }

    private static AnnualLimits Year(params Crr[] holdings) => new(California, holdings, Places, Rules);

    private static TierLimit Eligible() => Year().EligibleQuantity(Metric(1200), Mw.Zero);

    private static TierLimit Tier1(Crr[] holdings) => Year(holdings).Tier1(Eligible(), Renewable(holdings));

    private static Crr Lost(Crr crr, decimal share) =>
        crr with
        {
            Source = crr.Sink,
            Sink = crr.Source,
            Mw = crr.Mw.Share(share),
            Origin = Origin.SeasonalMigration,
        };
}
