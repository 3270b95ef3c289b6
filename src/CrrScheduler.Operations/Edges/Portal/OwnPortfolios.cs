using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Orders;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>Reads a participant's portfolios back.</summary>
internal sealed class OwnPortfolios(PortfolioDesk desk, OrderBook book, FileStore files)
{
    public static InputFile Template(MarketName market)
    {
        var year = market.Process.Year;
        var period = market.Process.Month is { } month ? MarketPeriod.Month(year, month) : MarketPeriod.Season(year, 1);
        return new(
            market.Kind == MarketKind.Auction ? "bids.csv" : "nominations.csv",
            CsvFile.WriteForPeople(PortfolioFiles.Template(market.Kind, period))
        );
    }

    /// <summary>The newest first.</summary>
    public async Task<List<Portfolio>> VersionsAsync(MarketName market, string participant, string name) =>
        [
            .. (await desk.HistoryAsync(market, participant))
                .Where(each => each.Name == name.Trim())
                .OrderByDescending(each => each.Version),
        ];

    /// <param name="version">Null for the one that is submitted.</param>
    public async Task<Portfolio> GetAsync(MarketName market, string participant, string name, int? version) =>
        (await VersionsAsync(market, participant, name)).Find(each =>
            version is null ? each.State == PortfolioState.Submitted : each.Version == version
        )
        ?? throw new BadInputException(
            FaultCodes.NotFound,
            $"portfolio {name}",
            version is null ? "none of this name is submitted" : $"there is no version {version}"
        );

    /// <summary>The orders as they were understood: the bytes that the receipt's hash is of.</summary>
    public Task<InputFile> FileAsync(Portfolio portfolio) =>
        files.FileAsync(portfolio.Hash, $"{portfolio.Market}-{portfolio.Name}-v{portfolio.Version}.csv");

    public async Task<List<OrderEntry>> OrdersAsync(Portfolio portfolio) =>
        portfolio.Market.Kind == MarketKind.Auction
            ? (await book.BidsAsync([portfolio])).ConvertAll(order => OrderEntry.Of(order.Value))
            : (await book.NominationsAsync([portfolio])).ConvertAll(order => OrderEntry.Of(order.Value));
}
