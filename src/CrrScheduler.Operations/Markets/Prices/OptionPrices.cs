using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Results;

namespace CrrScheduler.Operations.Markets.Prices;

/// <param name="Price">Dollars a MW for the term. It is never below 0.</param>
internal sealed record OptionPrice(
    MarketPeriod Period,
    TimeOfUse Tou,
    string Source,
    string Sink,
    decimal Price,
    Mw Bought,
    Mw Sold
);

/// <summary>What options cleared at. The prices of their two locations do not give it, so it is published path by path.</summary>
internal sealed class OptionPrices(ClearedMarkets cleared)
{
    public static Table TableOf(IEnumerable<OptionPrice> prices) =>
        Table.Of("period,tou,source,sink,price,bought_mw,sold_mw", prices, each =>
            [each.Period, each.Tou, each.Source, each.Sink, each.Price, each.Bought, each.Sold]
        );

    /// <summary>The paths on which options changed hands. A bid that got nothing stays its bidder's secret.</summary>
    public async Task<List<OptionPrice>> OfAsync(MarketName auction)
    {
        if (auction.Kind != MarketKind.Auction || await cleared.PublishedAsync(auction) is not [_, ..] runs)
            throw new BadInputException(
                FaultCodes.NotPublished,
                $"{auction}",
                "is not an auction whose results are published"
            );

        var prices = new List<OptionPrice>();
        foreach (var run in runs)
        {
            var options = (await cleared.CaseAsync(run)).Bids.Where(bid => bid.Hedge == Hedge.Option);
            prices.AddRange(
                (
                    from bid in options
                    join award in (await cleared.ResultAsync(run)).Awards on bid.Id equals award.Id
                    where award.Mw > Mw.Zero
                    group (bid.Side, award.Mw) by (bid.Source, bid.Sink, award.Price) into path
                    select new OptionPrice(
                        run.Period,
                        run.Tou,
                        path.Key.Source,
                        path.Key.Sink,
                        path.Key.Price!.Value,
                        path.Where(each => each.Side == Side.Buy).Sum(each => each.Mw),
                        path.Where(each => each.Side == Side.Sell).Sum(each => each.Mw)
                    )
                )
                    .OrderBy(each => each.Source, StringComparer.Ordinal)
                    .ThenBy(each => each.Sink, StringComparer.Ordinal)
            );
        }
        return prices;
    }
}
