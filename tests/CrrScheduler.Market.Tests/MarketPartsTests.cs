using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Market.Tests;

public class MarketPartsTests
{
    private static readonly ProcessId March = ProcessId.Monthly(2027, 3);

    [Fact]
    public void EveryPossibleMarketHasANameOfItsOwn()
    {
        var markets = MarketName.PossibleIn(March).Concat(MarketName.PossibleIn(ProcessId.Annual(2027))).ToList();

        Assert.Equal(markets, markets.Select(market => MarketName.Parse(market.ToString())));
        Assert.Equal(
            ["ALLOC_MN_2027_M03_T3", "AUC_MN_2027_M03", "AUC_MN_2027_M03_R2"],
            markets[2..5].Select(market => market.ToString())
        );
        Assert.False(MarketName.TryParse("AUC_MN_2027_M03_R1", out _));
        Assert.False(MarketName.TryParse("ALLOC_MN_2027_M03_LT", out _));
    }
}
