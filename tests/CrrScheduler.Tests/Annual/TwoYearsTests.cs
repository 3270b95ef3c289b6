using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Simulation;
using NodaTime;

namespace CrrScheduler.Tests.Annual;

/// <summary>2028's annual process, the migration and markets of April's, and then 2029's up to its priority tier.</summary>
public class TwoYearsTests
{
    private static readonly ProcessId First = ProcessId.Annual(2028);
    private static readonly ProcessId April = ProcessId.Monthly(2028, 4);
    private static readonly MarketName Priority = new(ProcessId.Annual(2029), Stage.Tier1);
    private static readonly Scenario Scenario = TestMarket.Small(First, April, Priority.Process) with { Bids = 10 };
    private static readonly MarketCalendar Calendar = Scenario.Calendar;

    [Fact]
    public async Task The_second_year_renews_exactly_what_the_first_awarded_and_migration_left()
    {
        await using var market = await TestMarket.StartAsync(Scenario);
        await market.RunToAsync("2029/tier-1-window/open");
        var ledger = await market.RowsAsync<LedgerEntry>();

        await LongTermAwardsRunNineYearsAsync(market, ledger);
        await AprilCountsTheAnnualAwardsAsync(market, ledger);
        await MigrationAdjustsHistoricalLoadAsync(market);
        await HoldingsAreTracedAsync(market);
        Assert.Contains(ledger, crr => crr.Origin == Origin.SeasonalMigration);
        Assert.Contains(ledger, crr => crr.Origin == Origin.LongTermMigration);
        foreach (var lse in ledger.Where(crr => crr.Origin == Origin.Seasonal).Select(crr => crr.Holder).Distinct())
            await PriorityTierAcceptsAsync(market, lse, Renewable(ledger.Where(crr => crr.Holder == lse)));
    }

    /// <summary>
    /// What stood on each season's last day in 2028, less what reaches 2037, with a hub's counterflows taken off the hub.
    /// </summary>
    private static List<Path> Renewable(IEnumerable<LedgerEntry> held) =>
        [
            .. from crr in held
            let sign = (crr.Origin, crr.LastDay.Year) switch
            {
                (Origin.Seasonal or Origin.SeasonalMigration, 2028) => 1,
                (Origin.LongTerm or Origin.LongTermMigration, 2037) => -1,
                _ => 0,
            }
            let inward = IsLoad(crr.Sink)
            where sign != 0
            group sign * (inward ? crr.Mw.Value : -crr.Mw.Value) by new Path(
                $"2029_S0{crr.LastDay.Month / 3}",
                crr.Tou,
                crr.Hub ?? (inward ? crr.Source : crr.Sink),
                inward ? crr.Sink : crr.Source,
                0
            ) into path
            where path.Sum() > 0
            select path.Key with
            {
                Mw = path.Sum(),
            },
        ];

    private static bool IsLoad(string location) =>
        new Market.Locations.LocationMap(Scenario.Model).LapOf(location) is not null;

    private static async Task PriorityTierAcceptsAsync(TestMarket market, string lse, List<Path> renewable)
    {
        var map = new Market.Locations.LocationMap(Scenario.Model);
        var limits = await market.UseAsync((TierLimits all) => all.OfAsync(Priority, lse));
        var eligible = await market.UseAsync((TierLimits all) => all.EligibleAsync(Priority.Process, lse));
        var longTerm = await market.UseAsync((CrrLedger ledger) => ledger.DuringAsync(Priority.Process.Term, lse));
        var filling = new List<Path>();
        foreach (var quantity in eligible)
        {
            var paths = renewable.FindAll(path =>
                (path.Period, path.Tou, map.LapOf(path.Sink)) == ($"{quantity.Period}", quantity.Tou, quantity.Lap)
            );
            var held = longTerm
                .Where(crr =>
                    !crr.IsExistingRight && crr.Tou == quantity.Tou && crr.Term == Calendar.TermOf(quantity.Period)
                )
                .Sum(crr =>
                    crr.Sink == quantity.Lap ? crr.Mw.Value
                    : crr.Source == quantity.Lap ? -crr.Mw.Value
                    : 0
                );
            var left = Math.Max(
                Math.Min((decimal.Floor(quantity.Mw.Value * 2000 / 3) / 1000) - held, paths.Sum(path => path.Mw)),
                0
            );
            Assert.Equal(
                left,
                limits
                    .Single(each => (each.Period, each.Tou, each.Lap) == (quantity.Period, quantity.Tou, quantity.Lap))
                    .Mw.Value
            );
            foreach (var path in paths.Where(path => path.Sink == quantity.Lap && left > 0))
            {
                filling.Add(path with { Mw = Math.Min(path.Mw, left) });
                left -= filling[^1].Mw;
            }
        }

        var toLaps = renewable.FindAll(path => map.Laps.Contains(path.Sink));
        var others = (
            from quantity in eligible
            from source in map.Sources
            select new Path($"{quantity.Period}", quantity.Tou, source, quantity.Lap, 0)
        )
            .Except(toLaps.Select(path => path with { Mw = 0 }))
            .ToList();
        Assert.NotEmpty(filling);
        Assert.Empty(await CausesAsync(filling));
        Assert.DoesNotContain(await CausesAsync(toLaps), IsAboutThePath);
        Assert.Equal(
            toLaps.Count,
            (await CausesAsync(toLaps.Select(OneMore))).Count(cause => cause.Contains("0.001 over the path's cap"))
        );
        Assert.Equal(others.Count, (await CausesAsync(others.Select(OneMore))).Count(IsAboutThePath));

        static Path OneMore(Path path) => path with { Mw = path.Mw + 0.001m };

        static bool IsAboutThePath(string cause) =>
            cause.Contains("only renews awards") || cause.Contains("the path's cap");

        async Task<List<string>> CausesAsync(IEnumerable<Path> paths)
        {
            var rows = paths.Select((path, i) => $"n{i},{path.Period},{path.Tou},{path.Source},{path.Sink},{path.Mw}");
            var file = TestMarket.Csv(string.Join('\n', rows.Prepend("id,period,tou,source,sink,mw")));
            return
            [
                .. (
                    await market.UseAsync((PortfolioCheck check) => check.CheckAsync(Priority, lse, "main", file))
                ).Faults.Select(fault => fault.Cause),
            ];
        }
    }

    private static async Task LongTermAwardsRunNineYearsAsync(TestMarket market, List<LedgerEntry> ledger)
    {
        var runs = await market.UseAsync(
            (ClearedMarkets cleared) => cleared.PublishedAsync(new MarketName(First, Stage.LongTerm))
        );
        Assert.Equal(8, runs.Count);
        var frozen = await market.UseAsync((ClearedMarkets cleared) => cleared.CaseAsync(runs[0]));
        Assert.Equal(Enumerable.Range(2029, 9), frozen.Years);
        Assert.Equal(0.6, frozen.Model.CapacityFactor);
        Assert.Equal(9 * Scenario.ExistingRights.Count, frozen.Fixed.Count(row => row.Year is > 2028));
        Assert.DoesNotContain(frozen.Fixed, row => row.Year is null or 2028);

        var byYear = ledger
            .Where(crr => crr.Origin == Origin.LongTerm)
            .GroupBy(crr => crr.FirstDay.Year, crr => crr.Mw)
            .ToList();
        Assert.Equal(Enumerable.Range(2029, 9), byYear.Select(year => year.Key).Order());
        Assert.Single(byYear.Select(year => year.Sum()).Distinct());
        Assert.Equal(
            8,
            (await market.RowsAsync<Release>()).Count(each =>
                each.Process == First && each.Version == Steps.ExistingRights
            )
        );
    }

    private static async Task AprilCountsTheAnnualAwardsAsync(TestMarket market, List<LedgerEntry> ledger)
    {
        var seasonal = ledger.FindAll(crr =>
            crr is { Origin: Origin.Seasonal or Origin.SeasonalMigration, Tou: TimeOfUse.On }
            && crr.Crr.Term.Contains(April.Term)
        );
        var sheets = await market.UseAsync((TierLimits limits) => limits.SheetsAsync(April));
        Assert.Equal(
            seasonal.Sum(crr => IsLoad(crr.Sink) ? crr.Mw : -crr.Mw),
            -sheets
                .Where(sheet => sheet.Step == Steps.Eligibility)
                .SelectMany(sheet => sheet.Limits)
                .Where(limit => limit.Tou == TimeOfUse.On)
                .Sum(limit => limit.Terms.Single(term => term.Label == "Seasonal CRRs").Mw)
        );
        var frozen = await market.UseAsync(
            async (ClearedMarkets cleared) =>
                await cleared.CaseAsync(
                    (await cleared.PublishedAsync(new MarketName(April, Stage.Tier1))).Single(run =>
                        run.Tou == TimeOfUse.On
                    )
                )
        );
        Assert.Empty(seasonal.Select(crr => crr.Id).Except(frozen.Fixed.Select(row => row.Id)));
    }

    private static async Task MigrationAdjustsHistoricalLoadAsync(TestMarket market)
    {
        var transfers = await market.RowsAsync<LoadTransfer>();
        Assert.NotEmpty(transfers);
        var sheets = await market.UseAsync((TierLimits limits) => limits.SheetsAsync(Priority.Process));
        Assert.All(sheets.Where(sheet => sheet.Step == Steps.Eligibility).SelectMany(sheet => sheet.Limits), limit =>
            Assert.Equal(
                transfers
                    .Where(each => (each.Lap, each.Season, each.Tou) == (limit.Lap, limit.Period.Number, limit.Tou))
                    .Sum(each =>
                        each.To == limit.Participant ? each.Mw
                        : each.From == limit.Participant ? -each.Mw
                        : Mw.Zero
                    ),
                limit.Terms[1].Mw
            )
        );
    }

    private static async Task HoldingsAreTracedAsync(TestMarket market)
    {
        // Tier 1 is published on September's 14th business day.
        var filter = new HoldingsFilter { Period = MarketPeriod.Season(2028, 2), Tou = TimeOfUse.Off };
        Assert.Equal(["EXISTING_RIGHTS"], await CausesAsync(filter with { AsOf = new LocalDate(2027, 9, 20) }));
        Assert.Equal(
            ["ALLOC_AN_2028_T1", "EXISTING_RIGHTS"],
            await CausesAsync(filter with { AsOf = new LocalDate(2027, 9, 21) })
        );
        var moved = (await FindAsync(filter))
            .First(each => each.Entry is { Origin: Origin.SeasonalMigration, Hub: null })
            .Entry;
        Assert.Equal("LOAD_MIGRATION_2028_M03", moved.Cause);
        var onPath = await FindAsync(
            new HoldingsFilter
            {
                Holder = moved.Holder,
                Source = moved.Sink,
                Sink = moved.Source,
                AsOf = moved.FirstDay,
            }
        );
        Assert.Contains(moved, onPath.Select(each => each.Entry));
        Assert.All(onPath, each =>
            Assert.True(each.Entry.Holder == moved.Holder && each.Entry.LastDay >= moved.FirstDay)
        );

        Task<List<TracedHolding>> FindAsync(HoldingsFilter which) =>
            market.UseAsync((HoldingsRegister register) => register.FindAsync(which));

        async Task<IEnumerable<string>> CausesAsync(HoldingsFilter which) =>
            (await FindAsync(which)).Select(each => each.Publication.Cause).Distinct().Order(StringComparer.Ordinal);
    }

    private sealed record Path(string Period, TimeOfUse Tou, string Source, string Sink, decimal Mw);
}
