using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Market.Tests;

public class MarketNameTests
{
    [Theory]
    [InlineData("2027-03", "ALLOC_MN_2027_M03_T1 ALLOC_MN_2027_M03_T2 AUC_MN_2027_M03")]
    [InlineData("2027", "ALLOC_AN_2027_T1 ALLOC_AN_2027_LT ALLOC_AN_2027_T2 ALLOC_AN_2027_T3 AUC_AN_2027")]
    public void Markets_are_named_as_CAISOs_are(string process, string names)
    {
        var markets = MarketName.AllOf(ProcessId.Parse(process));
        Assert.Equal(names, string.Join(' ', markets));
        Assert.Equal(markets, names.Split(' ').Select(MarketName.Parse));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("ALLOC_MN_2027_M03_T4")]
    [InlineData("ALLOC_MN_2027_M13_T1")]
    [InlineData("AUC_AN_2027_M03")]
    [InlineData("AUC_MN_2027_M03\n")]
    public void Other_names_are_not_markets(string? name) => Assert.False(MarketName.TryParse(name, out _));

    [Fact]
    public void Only_annual_tier_1_and_the_long_term_tier_forbid_sub_LAPs() =>
        Assert.Equal(
            ["ALLOC_AN_2027_T1", "ALLOC_AN_2027_LT"],
            MarketName
                .AllOf(ProcessId.Annual(2027))
                .Concat(MarketName.AllOf(ProcessId.Monthly(2027, 3)))
                .Where(market => !market.AllowsSubLaps)
                .Select(market => market.ToString())
        );
}
