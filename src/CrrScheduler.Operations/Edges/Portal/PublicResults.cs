using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.SetAsides;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Portal;

/// <param name="Reason">Why there is a revision; empty for the first.</param>
internal sealed record PublishedMarket(MarketName Market, int Revision, Instant At, string Reason);

internal sealed record AuctionTotals(
    MarketPeriod Period,
    TimeOfUse Tou,
    int Bids,
    Mw Asked,
    Mw Awarded,
    decimal Revenue,
    IReadOnlyList<BindingLimit> Binding
);

internal sealed record PostedPrice(string Location, MarketPeriod Period, TimeOfUse Tou, decimal Price);

/// <summary>What is published. Nothing here names a participant or an order.</summary>
internal sealed class PublicResults(CrrDb db, ClearedMarkets cleared)
{
    public static Table TableOf(IEnumerable<SetAside> setAsides) =>
        Table.Of("intertie,period,tou,limit_mw,taken_mw,set_aside_mw", setAsides, each =>
            [each.Interface, each.Period, each.Tou, each.Limit, each.Taken, each.Mw]
        );

    /// <summary>The latest first.</summary>
    public async Task<List<PublishedMarket>> MarketsAsync()
    {
        var markets = (await db.Set<ClearingRun>().Select(run => run.Market).Distinct().ToListAsync()).ConvertAll(
            market => market.ToString()
        );
        return
        [
            .. (await db.Set<Publication>().AsNoTracking().Where(each => markets.Contains(each.Cause)).ToListAsync())
                .OrderByDescending(each => each.At)
                .ThenByDescending(each => each.Revision)
                .DistinctBy(each => each.Cause)
                .Select(each => new PublishedMarket(MarketName.Parse(each.Cause), each.Revision, each.At, each.Reason)),
        ];
    }

    public async Task<List<PublishedMarket>> AuctionsAsync() =>
        (await MarketsAsync()).FindAll(each => each.Market.Kind == MarketKind.Auction);

    public async Task<PublishedMarket> PublicationAsync(MarketName market) =>
        await cleared.PublicationAsync(market) is { } latest
            ? new(market, latest.Revision, latest.At, latest.Reason)
            : throw Unpublished(market);

    public async Task<List<AuctionTotals>> TotalsAsync(MarketName auction) =>
        [
            .. await OfAuctionAsync<AuctionTotals>(auction, (run, result) =>
                [
                    new(
                        run.Period,
                        run.Tou,
                        run.Summary.Orders,
                        run.Summary.Asked,
                        run.Summary.Awarded,
                        run.Summary.Revenue,
                        result.Binding
                    ),
                ]
            ),
        ];

    public async Task<List<PostedPrice>> PricesAsync(MarketName auction) =>
        [
            .. (
                await OfAuctionAsync(auction, (run, result) =>
                    result.Prices.Select(each => new PostedPrice(each.Location, run.Period, run.Tou, each.Price))
                )
            ).OrderBy(price => price.Location, StringComparer.Ordinal),
        ];

    /// <summary>The latest period first.</summary>
    public async Task<List<SetAside>> SetAsidesAsync(MarketPeriod? period = null) =>
        [
            .. (await db.Set<SetAside>().AsNoTracking().ToListAsync())
                .Where(each => period is null || each.Period == period)
                .OrderByDescending(each => (each.Period.Year, each.Period.Kind == PeriodKind.Month, each.Period.Number))
                .ThenBy(each => each.Interface, StringComparer.Ordinal)
                .ThenBy(each => each.Tou),
        ];

    internal async Task<List<ClearingRun>> RunsAsync(MarketName market) =>
        await cleared.PublishedAsync(market) is { Count: > 0 } runs ? runs
        : await cleared.PublicationAsync(market) is { } cancelled
            ? throw new BadInputException(
                FaultCodes.NotPublished,
                market.Title,
                $"it was cancelled: {cancelled.Reason}"
            )
        : throw Unpublished(market);

    private static BadInputException Unpublished(MarketName market) =>
        new(FaultCodes.NotPublished, market.Title, "no results are published");

    private async Task<List<T>> OfAuctionAsync<T>(
        MarketName auction,
        Func<ClearingRun, ClearingResult, IEnumerable<T>> read
    )
    {
        if (auction.Kind != MarketKind.Auction)
            throw new BadInputException(FaultCodes.NotFound, auction.Title, "this is not an auction");
        var all = new List<T>();
        foreach (var run in await RunsAsync(auction))
            all.AddRange(read(run, await cleared.ResultAsync(run)));
        return all;
    }
}
