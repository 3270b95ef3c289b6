using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;

namespace CrrScheduler.Market.Tests;

public class ReleaseTests
{
    private static readonly MarketName Auction = MarketName.Parse("AUC_MN_2027_M03");

    [Theory]
    [InlineData(new[] { 1, 11 }, true)]
    [InlineData(new[] { 1, 10 }, false)]
    [InlineData(new[] { -30, 10 }, false)]
    [InlineData(new[] { 21, 60 }, true)]
    [InlineData(new[] { 1, 6, 20, 24 }, true)]
    [InlineData(new[] { 1, 8, 3, 10 }, false)]
    public void A_branch_is_out_when_its_outages_cover_11_days_of_the_month(int[] spans, bool selected)
    {
        var planned = spans
            .Chunk(2)
            .Select((days, i) => new PlannedOutage($"O{i}", "2_3_1", Days(days[0], days[1])))
            .ToList();
        var elsewhere = new PlannedOutage("X", "3_4_1", Days(12, 19));
        Assert.Equal(selected ? planned : [], OutageSelection.ForMonth([elsewhere, .. planned], MarchDays, Rules));
    }

    [Fact]
    public void The_operator_adds_and_removes_outages()
    {
        PlannedOutage[] planned =
        [
            new("A", "1_2_1", Days(1, 2)),
            new("B", "2_3_1", Days(1, 20)),
            new("C", "2_3_1", Days(25, 26)),
        ];
        Assert.Equal([planned[0]], OutageSelection.ForMonth(planned, MarchDays, Rules, new(["A"], ["B"])));
        var refusal = Assert.Throws<BadInputException>(() =>
            OutageSelection.ForMonth(planned, MarchDays, Rules, new(["Y"], ["Z"]))
        );
        Assert.Equal(["outage Y", "outage Z"], refusal.Faults.Select(fault => fault.Place));
    }

    [Fact]
    public void A_season_applies_only_long_outages_that_touch_it()
    {
        PlannedOutage[] planned =
        [
            new("A", "1_2_1", Winter),
            new("B", "2_3_1", Days(30, 90), true),
            new("C", "3_4_1", Days(32, 90), true),
        ];
        Assert.Equal([planned[1]], OutageSelection.ForSeason(planned, Winter));
    }

    [Theory]
    [InlineData("ALLOC_MN_2027_M03_T1", 1, 0.855, 0.8)]
    [InlineData("ALLOC_AN_2027_T1", 0.65, 0.95, 1)]
    [InlineData("ALLOC_AN_2027_LT", 0.6, 0.95, 1)]
    public void Derates_are_monthly_and_margins_are_always_taken(
        string market,
        double capacity,
        double branch,
        double local
    )
    {
        var derates = new Dictionary<string, decimal> { ["ITC"] = 0.2m };
        var rules = Rules with
        {
            Capacity = new() { GlobalDerate = 0.1m, LocalDerates = derates },
        };
        var model = OfferedModel.For(MarketName.Parse(market), Model with { CapacityFactor = 0.3 }, rules, [], []);
        Assert.Equal((capacity, branch, 0.98), (model.CapacityFactor, model.BranchFactor, model.InterfaceFactor));
        Assert.Equal([local, 1], model.Interfaces.Select(limit => limit.Factor));
    }

    [Fact]
    public void An_outage_can_only_lower_an_interfaces_limits()
    {
        PlannedOutage[] outages =
        [
            new("A", "3_4_1", MarchDays, Limit: new("ITC", 70, 90)),
            new("B", "3_4_1", MarchDays, Limit: new("ITC", 60, null)),
            new("C", "2_3_1", MarchDays, Limit: new("PATH", null, 200)),
        ];
        var model = OfferedModel.For(Auction, Model with { Outages = ["1_2_1"] }, Rules, outages, []);
        Assert.Equal(["1_2_1", "2_3_1", "3_4_1"], model.Outages);
        Assert.Equal([(60, 80), (500, 200)], model.Interfaces.Select(limit => (limit.ForwardMw, limit.ReverseMw)));
    }

    [Fact]
    public void Names_that_the_model_lacks_are_all_refused()
    {
        var rules = Rules with
        {
            Capacity = new() { LocalDerates = new Dictionary<string, decimal> { ["TYPO"] = 0.2m } },
        };
        PlannedOutage[] outages = [new("A", "9_9_1", Days(5, 4), Limit: new("NONE", double.NaN, -1))];
        var refusal = Assert.Throws<BadInputException>(() => OfferedModel.For(Auction, Model, rules, outages, []));
        Assert.Equal(
            [.. Enumerable.Repeat("outage A", 5), "Capacity.LocalDerates.TYPO"],
            refusal.Faults.Select(fault => fault.Place)
        );
    }
}
