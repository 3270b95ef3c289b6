using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Reports;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Operations.Markets.Results;

namespace CrrScheduler.Operations.Edges.Reports;

/// <param name="PayoutRatio">All CRR payments / congestion rent, as the month was last settled.</param>
internal sealed record AllocationReport(
    ProcessId Month,
    decimal CrrPayments,
    decimal? Rent,
    decimal? PayoutRatio,
    IReadOnlyList<AllocationMetrics> Lses
);

/// <summary>Judges how a settled month's allocation served each LSE, at that month's day-ahead prices.</summary>
internal sealed class AllocationReports(
    StatementStore statements,
    SettlementInputs supplied,
    MarketInputs inputs,
    CrrLedger ledger,
    ClearedMarkets cleared,
    ReleasedModels released,
    DayAheadPrices dayAhead,
    LoadDesk loads
)
{
    public async Task<AllocationReport> OfAsync(ProcessId month)
    {
        var account = (await statements.MonthAsync(month)).Account;
        var map = new LocationMap(await released.ForAsync(month));
        var (nominations, awards) = await TiersAsync(month);
        var allocated = (await ledger.DuringAsync(month.Term)).Where(crr =>
            crr.Holder != Crr.Iso && IsAllocated(crr.Origin)
        );
        var nominated = ByLap(nominations);
        var awarded = ByLap(awards);
        var held = ByLap(Position.Net(allocated, month.Term, (await inputs.CalendarAsync()).TimesOfUse));
        var generation = await supplied.GenerationAsync(month) ?? [];
        var generated = generation.ToLookup(each => (each.Lse, each.Lap));

        var keys = nominated
            .Concat(held)
            .Select(own => own.Key)
            .Distinct()
            .OrderBy(key => key.Lse, StringComparer.Ordinal)
            .ThenBy(key => key.Lap, StringComparer.Ordinal)
            .ToList();
        var prices = await dayAhead.MonthAsync(
            month,
            nominated
                .Concat(awarded)
                .Concat(held)
                .SelectMany(own => own)
                .SelectMany(each => new[] { each.Source, each.Sink })
                .Concat(generation.Select(each => each.Source))
                .Concat(keys.Select(key => key.Lap))
        );
        var metrics = new List<AllocationMetrics>();
        foreach (var key in keys)
        {
            metrics.Add(
                new LseAllocation(
                    key.Lse,
                    key.Lap,
                    [.. nominated[key]],
                    [.. awarded[key]],
                    [.. held[key]],
                    await LoadAsync(month, key.Lse, key.Lap),
                    [.. generated[key]]
                ).Judge(prices)
            );
        }

        return new AllocationReport(month, account.CrrPayments, account.Rent, account.PayoutRatio, metrics);

        // A counterflow CRR starts at the load, and an LSE outside the area has its load at an intertie.
        ILookup<(string Lse, string Lap), Position> ByLap(IEnumerable<Position> positions) =>
            positions.ToLookup(each => (each.Holder, map.LapOf(each.Sink) ?? map.LapOf(each.Source) ?? each.Sink));
    }

    private static bool IsAllocated(Origin origin) =>
        origin
            is Origin.Seasonal
                or Origin.LongTerm
                or Origin.Monthly
                or Origin.SeasonalMigration
                or Origin.LongTermMigration;

    /// <summary>The long-term tier is left out: its awards are for later years.</summary>
    private async Task<(List<Position> Nominated, List<Position> Awarded)> TiersAsync(ProcessId month)
    {
        var calendar = await inputs.CalendarAsync();
        var nominated = new List<Position>();
        var awarded = new List<Position>();
        var tiers = (await cleared.MarketsAsync([ProcessId.Annual(month.Year), month])).Where(market =>
            market.Stage is not (Stage.Auction or Stage.LongTerm)
        );
        foreach (var tier in tiers)
        {
            foreach (
                var run in (await cleared.PublishedAsync(tier)).Where(run =>
                    calendar.TermOf(run.Period).Overlaps(month.Term)
                )
            )
            {
                nominated.AddRange(
                    (await cleared.CaseAsync(run)).Nominations.Select(each => new Position(
                        each.Participant,
                        each.Source,
                        each.Sink,
                        each.Mw,
                        each.Hedge,
                        run.Tou,
                        month.Term
                    )
                    {
                        TouFrom = calendar.TimesOfUse.DefinitionIn(month.Year),
                    })
                );
                awarded.AddRange((await cleared.CrrsAsync(run)).Select(Position.Of));
            }
        }

        return (nominated, awarded);
    }

    /// <summary>The LSE's forecast for each hour of the month, or null where it filed none for them all.</summary>
    private async Task<List<decimal>?> LoadAsync(ProcessId month, string lse, string lap)
    {
        if (await loads.LatestAsync(month, lse) is not { } submission)
            return null;
        var load = (await loads.ReadAsync(submission))
            .Where(series => series.Series == lap)
            .SelectMany(series => series.Hours())
            .ToDictionary();
        var hours = (await inputs.CalendarAsync()).HoursOf(month.Term).ToList();
        return hours.TrueForAll(hour => load.ContainsKey(hour.Start))
            ? hours.ConvertAll(hour => load[hour.Start])
            : null;
    }
}
