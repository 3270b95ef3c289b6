using System.Text.Json;
using CrrScheduler.Market.Eligibility;

namespace CrrScheduler.Market.Tests;

public class MonthlyLimitTests
{
    [Fact]
    public void The_eligible_quantity_subtracts_rights_and_annual_awards_and_shows_each()
    {
        var limit = Eligible(
            1000,
            Held("TIE", "NORTH", 60, Origin.Tor) with
            {
                Hedge = Hedge.Option,
            },
            Held("TIE", "BAY", 40, Origin.Etc),
            Held("GEN", "NORTH", 300),
            Held("GEN", "BAY", 100),
            Held("GEN", "NORTH", 200, Origin.LongTerm)
        );
        Assert.Equal(MW(300), limit.Mw);
        Assert.Equal([MW(1000), MW(-100), MW(-400), MW(-200)], limit.Terms.Select(term => term.Mw));
    }

    [Fact]
    public void Awards_are_net_of_migration_and_hub_counterflows() =>
        Assert.Equal(
            MW(1000 - 40 + 4 - 25),
            Eligible(
                1000,
                Held("HUB", "NORTH", 50),
                Held("NORTH", "GEN", 10) with
                {
                    Hub = "HUB",
                },
                Held("NORTH", "HUB", 5, Origin.SeasonalMigration),
                Held("GEN", "NORTH", 1, Origin.SeasonalMigration) with
                {
                    Hub = "HUB",
                },
                Held("TIE", "BAY", 25, Origin.LongTermMigration)
            ).Mw
        );

    [Fact]
    public void Purchases_sales_trades_and_other_CRRs_change_nothing()
    {
        var award = Held("GEN", "NORTH", 100);
        var limit = Eligible(
            1000,
            award,
            Held("NORTH", "GEN", 70, Origin.Sale),
            Held("NORTH", "GEN", 30, Origin.Trade),
            Held("TIE", "NORTH", 9, Origin.Auction),
            award with
            {
                Sink = "SOUTH",
            },
            award with
            {
                Tou = TimeOfUse.Off,
            },
            award with
            {
                Holder = "OTHER",
            },
            award with
            {
                Term = Days(32, 61),
            },
            award with
            {
                Holder = Crr.Iso,
                Origin = Origin.Etc,
            }
        );
        Assert.Equal(MW(900), limit.Mw);
    }

    [Fact]
    public void Rights_that_follow_one_another_count_once() =>
        Assert.Equal(
            MW(70),
            Eligible(
                100,
                Held("TIE", "NORTH", 30, Origin.Etc, Days(1, 10)),
                Held("TIE", "NORTH", 20, Origin.Etc, Days(11, 31))
            ).Mw
        );

    [Fact]
    public void A_limit_is_never_below_zero_and_its_terms_still_add_up()
    {
        var limit = Eligible(100, Held("TIE", "NORTH", 150, Origin.Etc), Held("GEN", "NORTH", 20));
        Assert.Equal(Mw.Zero, limit.Mw);
        Assert.Equal([MW(100), MW(-150), MW(50), MW(-20), Mw.Zero, MW(20)], limit.Terms.Select(term => term.Mw));
    }

    [Fact]
    public void Tier_2_is_what_tier_1_left()
    {
        var eligible = Eligible(100.001);
        var month = Month(
            Rules,
            Held("HUB", "NORTH", 50, Origin.Monthly, MarchDays),
            Held("NORTH", "GEN", 10, Origin.Monthly, MarchDays)
        );
        Assert.Equal(MW(100.001), month.Tier1(eligible).Mw);
        Assert.Equal(MW(60.001), month.Tier2(eligible).Mw);
    }

    [Fact]
    public void A_tier_with_a_share_reaches_the_shares_so_far_less_earlier_awards()
    {
        var eligible = Eligible(200);
        var afterTier1 = Month(Rules, Held("GEN", "NORTH", 80, Origin.Monthly, MarchDays));
        var firstYear = Month(Rules with { FirstYear = new() { Year = 2027 } });

        Assert.Equal(MW(100), Month(Rules).InTier(eligible, 1, 0.5m).Mw);
        Assert.Equal(MW(70), afterTier1.InTier(eligible, 2, 0.75m).Mw);
        Assert.Equal(MW(120), afterTier1.InTier(eligible, 3, 1).Mw);
        Assert.Equal(
            (MW(100), MW(60)),
            (firstYear.InTier(eligible, 1, 0.6m).Mw, firstYear.InTier(eligible, 1, 0.3m).Mw)
        );
    }

    [Fact]
    public void In_the_first_year_tier_1_reaches_half()
    {
        var month = Month(
            Rules with
            {
                FirstYear = new() { Year = 2027 },
            },
            Held("GEN", "NORTH", 45, Origin.Monthly, MarchDays)
        );
        Assert.Equal(MW(50), month.Tier1(Eligible(100.001)).Mw);
        Assert.Equal(MW(55.001), month.Tier2(Eligible(100.001)).Mw);
    }

    [Fact]
    public void A_limit_survives_being_stored()
    {
        var limit = Eligible(123.456, Held("GEN", "NORTH", 20));
        Assert.Equivalent(limit, JsonSerializer.Deserialize<TierLimit>(JsonSerializer.Serialize(limit)), strict: true);
    }

    private static MonthlyLimits Month(MarketRules rules, params Crr[] holdings) =>
        new(MarchDays, holdings, Places, rules);

    private static TierLimit Eligible(double metric, params Crr[] holdings) =>
        Month(Rules, holdings).EligibleQuantity(TierLimit.OfLoad("LSE", "NORTH", March, TimeOfUse.On, MW(metric)));
}
