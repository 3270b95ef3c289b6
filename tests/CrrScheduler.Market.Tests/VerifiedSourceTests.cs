using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Markets;
using static CrrScheduler.Market.Tests.Year2028;

namespace CrrScheduler.Market.Tests;

public class VerifiedSourceTests
{
    private static readonly MarketRules FirstYear = Rules with { FirstYear = new() { Year = 2028 } };

    [Theory]
    [InlineData("ALLOC_AN_2028_T1", "GEN", SupplyKind.Owned, 200, 400.0, 150)]
    [InlineData("ALLOC_AN_2028_T2", "GEN", SupplyKind.Contract, 200, 400.0, 200)]
    [InlineData("ALLOC_AN_2028_T1", "GEN", SupplyKind.Contract, 350, 400.0, 300)]
    [InlineData("ALLOC_AN_2028_T1", "HUB", SupplyKind.Contract, 80, null, 60)]
    [InlineData("ALLOC_MN_2028_M02_T1", "GEN", SupplyKind.Owned, 200, null, 200)]
    [InlineData("ALLOC_MN_2028_M02_T1", "GEN", SupplyKind.Contract, 450, 400.0, 400)]
    public void Each_kind_of_source_has_its_cap(
        string tier,
        string source,
        SupplyKind kind,
        double mw,
        double? generator,
        double cap
    )
    {
        var limit = Capped(tier, [Metric(1000)], [Supply(source, kind, mw, generator)])[0];
        AssertMost(limit, source, cap);
        Assert.Contains("GEN2 is not one of LSE's", Assert.Single(Causes([limit], ("GEN2", "NORTH", 1))));
    }

    [Theory]
    [InlineData("ALLOC_AN_2028_T3")]
    [InlineData("ALLOC_AN_2028_LT")]
    [InlineData("ALLOC_MN_2028_M02_T2")]
    [InlineData("ALLOC_AN_2029_T2")]
    public void Other_tiers_and_years_take_any_source(string tier) =>
        Assert.Null(Capped(tier, [Metric(1000)], [])[0].Sources);

    [Fact]
    public void Two_contracts_get_no_more_of_a_generator_than_one() =>
        AssertMost(
            Capped(
                "ALLOC_AN_2028_T1",
                [Metric(1000)],
                [Supply("GEN", SupplyKind.Contract, 200, 400), Supply("GEN", SupplyKind.Contract, 190, 400)]
            )[0],
            "GEN",
            300
        );

    [Fact]
    public void A_source_is_used_once_across_tiers_and_LAPs()
    {
        var limits = Capped(
            "ALLOC_AN_2028_T2",
            [Metric(1000), Metric(1000, lap: "SOUTH")],
            [Supply("GEN", SupplyKind.Owned, 200)],
            Seasonal("GEN", "SOUTH", 50, 2028)
        );
        Assert.Empty(Causes(limits, ("GEN", "NORTH", 60), ("GEN", "SOUTH", 40)));
        Assert.Contains(
            "0.001 over the source's cap",
            Assert.Single(Causes(limits, ("GEN", "NORTH", 60), ("GEN", "SOUTH", 40.001)))
        );
    }

    [Fact]
    public void An_interties_residual_is_shared_by_load()
    {
        // 75% of (100 − 20), less the 12 that the other LSE verified, is 48.
        var limits = Capped(
            "ALLOC_AN_2028_T1",
            [Metric(300), Metric(900, "OTHER")],
            [Supply("TIE", SupplyKind.Owned, 16) with { Participant = "OTHER" }],
            Held("TIE", "SOUTH", 20, Origin.Tor, In(2028)) with
            {
                Holder = Crr.Iso,
            }
        );
        AssertMost(limits[0], "TIE", 12);
        Assert.Equal(MW(12 + 36), Assert.Single(limits[1].Sources!).Mw);
    }

    [Fact]
    public void A_contract_that_ends_before_the_middle_of_the_season_does_not_count() =>
        Assert.DoesNotContain(
            Capped(
                "ALLOC_AN_2028_T1",
                [Metric(1000)],
                [Supply("GEN", SupplyKind.Owned, 200) with { LastDay = new(2028, 1, 31) }]
            )[0].Sources!,
            cap => cap.Source == "GEN"
        );

    [Fact]
    public void An_LSE_outside_the_area_sinks_at_its_interties_from_verified_sources_in_every_year()
    {
        var exports = Metric(1000, lap: TierLimit.Exports) with { Interties = ["TIE"] };
        var tier = new SourceCaps(
            MarketName.Parse("ALLOC_AN_2028_T3"),
            California,
            Model,
            [Supply("GEN", SupplyKind.Owned, 200)],
            [],
            Rules
        );
        var limit = tier.Apply([exports])[0];
        AssertMost(limit, "GEN", 150, "TIE");
        Assert.Contains("its nominations end at TIE", Assert.Single(Causes([limit], ("GEN", "NORTH", 1))));
        Assert.Contains("only verified sources", Assert.Single(Causes([limit], ("HUB", "TIE", 1))));
    }

    [Theory]
    [InlineData("NOBODY,GEN,owned,5,,2028-01-01,2028-03-31", "NOBODY")]
    [InlineData("LSE,NORTH,owned,5,,2028-01-01,2028-03-31", "not a generator, intertie or hub")]
    [InlineData("LSE,HUB,owned,5,,2028-01-01,2028-03-31", "its supply is a contract")]
    [InlineData("LSE,GEN,contract,5,,2028-01-01,2028-03-31", "needs that generator's capacity")]
    [InlineData("LSE,GEN,owned,5,4,2028-01-01,2028-03-31", "more than the whole generator's")]
    [InlineData("LSE,GEN,owned,0,,2028-01-01,2028-03-31", "more than 0 MW")]
    [InlineData("LSE,GEN,owned,5,,2028-04-01,2028-03-31", "ends before it starts")]
    [InlineData("lse,gen,Owned,9,,2028-01-01,2028-03-31", "listed twice")]
    public void A_bad_row_is_refused_with_its_line(string row, string cause)
    {
        var text =
            $"participant,source,kind,mw,generator_mw,start,end\nLSE,GEN,owned,9,,2028-01-01,2028-03-31\n{row}\n";
        var file = new InputFile("sources.csv", System.Text.Encoding.UTF8.GetBytes(text));
        var fault = Assert.Single(
            Assert.Throws<BadInputException>(() => VerifiedSourceFile.Read(file, Model, ["LSE"])).Faults
        );
        Assert.StartsWith("sources.csv, line 3", fault.Place);
        Assert.Contains(cause, fault.Cause);
    }

    private static VerifiedSource Supply(string source, SupplyKind kind, double mw, double? generator = null) =>
        new("LSE", source, kind, MW(mw), generator is { } whole ? MW(whole) : null, In(2028).Start, In(2028).End);

    private static IReadOnlyList<TierLimit> Capped(
        string tier,
        TierLimit[] limits,
        VerifiedSource[] supply,
        params Crr[] holdings
    ) => new SourceCaps(MarketName.Parse(tier), California, Model, supply, holdings, FirstYear).Apply(limits);
}
