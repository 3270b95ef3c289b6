using CrrScheduler.Market.Load;
using NodaTime;

namespace CrrScheduler.Market.Tests;

public class LoadTests
{
    private static readonly Instant FirstOfMarch = Instant.FromUtc(2027, 3, 1, 8, 0);

    /// <summary>March 2027 has 743 hours, and each has its number as its load.</summary>
    private static readonly decimal[] Rising = [.. Enumerable.Range(1, 743).Select(hour => hour + 0.0009m)];

    // The 31st is a Wednesday, so hours 743 and 742 are off-peak and 741, 740 and 739 on-peak.
    [Theory]
    [InlineData(TimeOfUse.On, 0.005, 432, 739)]
    [InlineData(TimeOfUse.Off, 0.005, 311, 742)]
    [InlineData(TimeOfUse.On, 0, 432, 741)]
    [InlineData(TimeOfUse.On, 1, 432, 7)]
    public void The_metric_skips_the_highest_hours_and_is_truncated(
        TimeOfUse tou,
        decimal share,
        int hours,
        double metric
    )
    {
        var rules = Rules with { Load = new() { ExceededShare = share } };
        Assert.Equal(
            (hours, MW(metric)),
            LoadMetric.Of(HourlyLoad.From("A", FirstOfMarch, Rising), California, MarchDays, tou, rules)
        );
    }

    [Fact]
    public void Exactly_400_hours_take_the_third_highest()
    {
        // January 2027 ends on a Sunday, so its last on-peak hour is Saturday's HE22: 29 × 24 + 22 = 718.
        var load = HourlyLoad.From("A", Instant.FromUtc(2027, 1, 1, 8, 0), Rising);
        Assert.Equal(
            (400, MW(716)),
            LoadMetric.Of(load, California, California.TermOf(MarketPeriod.Month(2027, 1)), TimeOfUse.On, Rules)
        );
    }

    [Fact]
    public void Only_the_hours_that_the_series_has_are_counted()
    {
        var load = new HourlyLoad(
            "A",
            [new(FirstOfMarch, Rising[..24]), new(FirstOfMarch + Duration.FromDays(2), Rising[48..72])]
        );
        Assert.Equal((32, MW(70)), LoadMetric.Of(load, California, Winter, TimeOfUse.On, Rules));
        Assert.Equal((0, Mw.Zero), LoadMetric.Of(load, California, Days(10, 20), TimeOfUse.On, Rules));
    }

    [Fact]
    public void A_forecast_needs_each_hour_once_and_in_range()
    {
        Assert.Empty(
            Forecast.Faults(HourlyLoad.From("A", FirstOfMarch, [.. Rising, -1]), California, MarchDays, Rules)
        );
        var load = new HourlyLoad(
            "A",
            [new(FirstOfMarch, [1, -1, 100_001, .. Rising[3..741]]), new(FirstOfMarch, [1])]
        );
        Assert.Collection(
            Forecast.Faults(load, California, MarchDays, Rules),
            fault => Assert.Matches("no load for 2 of the 743 hours.*2027-03-31 at hour ending 23$", fault),
            fault => Assert.Matches("more than one load.*2027-03-01 at hour ending 1$", fault),
            fault => Assert.Matches("below 0 MW.*hour ending 2$", fault),
            fault => Assert.Matches("above 100000 MW.*hour ending 3$", fault)
        );
    }
}
