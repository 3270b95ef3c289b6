using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Results;

/// <summary>Reads past clearings back. Whoever shows them to participants must keep to what is published.</summary>
internal sealed class ClearedMarkets(CrrDb db, FileStore files, MarketInputs inputs)
{
    public Task<PlannedMarkets> MarketsAsync(ProcessId process) => PlannedMarkets.ReadAsync(db, process);

    /// <summary>The markets of several processes, in their order.</summary>
    public async Task<List<MarketName>> MarketsAsync(IEnumerable<ProcessId> processes)
    {
        var markets = new List<MarketName>();
        foreach (var process in processes)
            markets.AddRange((await MarketsAsync(process)).All);
        return markets;
    }

    /// <summary>The market's latest publication, or null while its results are secret.</summary>
    public Task<Publication?> PublicationAsync(MarketName market)
    {
        var cause = market.ToString();
        return db.Set<Publication>()
            .AsNoTracking()
            .Where(each => each.Cause == cause)
            .OrderByDescending(each => each.Revision)
            .FirstOrDefaultAsync();
    }

    /// <summary>The clearings of the latest publication, or none.</summary>
    public async Task<List<ClearingRun>> PublishedAsync(MarketName market) =>
        await PublicationAsync(market) is { } publication ? await RunsAsync(market, publication.Revision) : [];

    /// <summary>The latest clearings, published or not: for operators only.</summary>
    public async Task<List<ClearingRun>> LatestAsync(MarketName market) =>
        await RunsAsync(market, (await PublicationAsync(market))?.Revision ?? 1);

    public async Task<List<ClearingRun>> RunsAsync(MarketName market, int revision = 1) =>
        [
            .. (
                await db.Set<ClearingRun>()
                    .AsNoTracking()
                    .Where(run => run.Market == market && run.Revision == revision)
                    .ToListAsync()
            )
                .OrderBy(run => run.Period.Number)
                .ThenBy(run => run.Tou),
        ];

    public Task<MarketCase> CaseAsync(ClearingRun run) => files.ReadAsync(run.Case, CaseFiles.Read);

    public async Task<MarketOrders> OrdersAsync(IEnumerable<ClearingRun> runs)
    {
        var clearings = new List<(MarketPeriod, TimeOfUse, MarketCase)>();
        foreach (var run in runs)
            clearings.Add((run.Period, run.Tou, await CaseAsync(run)));
        return MarketOrders.In(clearings);
    }

    public Task<ClearingResult> ResultAsync(ClearingRun run) => files.ReadAsync(run.Result, ResultFiles.Read);

    /// <summary>
    /// The CRRs that a clearing's awards become. A long-term award has one for each year that it was tested in.
    /// </summary>
    public async Task<IReadOnlyList<Crr>> CrrsAsync(ClearingRun run)
    {
        var calendar = await inputs.CalendarAsync();
        var frozen = await CaseAsync(run);
        var result = await ResultAsync(run);
        return
        [
            .. frozen
                .Years.DefaultIfEmpty(run.Period.Year)
                .Select(year => run.Period with { Year = year })
                .SelectMany(period => Issuance.For(run.Market, period, run.Tou, calendar).Of(frozen, result)),
        ];
    }

    public async Task<List<Crr>> CrrsAsync(IEnumerable<ClearingRun> runs)
    {
        var crrs = new List<Crr>();
        foreach (var run in runs)
            crrs.AddRange(await CrrsAsync(run));
        return crrs;
    }

    /// <summary>The frozen case and its result, side by side.</summary>
    public async Task<FileSet> FilesAsync(IEnumerable<ClearingRun> runs, string slot)
    {
        var run = runs.FirstOrDefault(each => each.Slot == slot)
            ?? throw new BadInputException(FaultCodes.NotFound, slot, "there is no such clearing");
        return new FileSet([
            .. (await files.FolderAsync(run.Case)).Files,
            .. (await files.FolderAsync(run.Result)).Files,
        ]);
    }

    /// <summary>Writes the frozen case with its <c>result</c> folder inside, as <c>crr verify</c> reads them.</summary>
    public async Task ExportAsync(ClearingRun run, string folder)
    {
        (await files.FolderAsync(run.Case)).WriteTo(folder);
        (await files.FolderAsync(run.Result)).WriteTo(Path.Combine(folder, "result"));
    }
}
