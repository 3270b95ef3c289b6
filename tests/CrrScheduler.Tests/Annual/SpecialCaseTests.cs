using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Load;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Simulation;

namespace CrrScheduler.Tests.Annual;

public class SpecialCaseTests
{
    private const string Outside = "LSE_01";
    private const string Unshown = "LSE_04";
    private const string Subsystem = "LSE_03";

    private static readonly ProcessId Year = ProcessId.Annual(2027);
    private static readonly MarketName Tier1 = new(Year, Stage.Tier1);
    private static readonly MarketPeriod Winter = MarketPeriod.Season(2027, 1);
    private static readonly Scenario Annual = TestMarket.Small(Year) with { ExistingRights = [] };
    private static readonly MarketCalendar Calendar = Annual.Calendar;
    private static readonly string Tie = new LocationMap(Annual.Model).OfType(LocationType.Intertie)[0];
    private static readonly string Generator = new LocationMap(Annual.Model).OfType(LocationType.Generator)[0];

    [Fact]
    public async Task A_first_year_with_a_metered_subsystem_an_LSE_outside_the_area_and_a_renewal()
    {
        await using var market = await TestMarket.StartAsync(Annual);
        var lap = await LapAsync(market, Subsystem);
        await market.UseAsync(
            (MarketInputs inputs) =>
                inputs.SetRulesAsync(MarketRules.Default with { FirstYear = new() { Year = 2027 } }, "test")
        );
        await SetStatusAsync(market, new(Outside, LoadKind.OutsideArea, [Tie], false));
        await SetStatusAsync(market, new(Unshown, LoadKind.OutsideArea, [Tie], false));
        await SetStatusAsync(market, new(Subsystem, LoadKind.MeteredSubsystem, [], false));
        await market.UseAsync(
            (MeteringDesk metering) => metering.ElectAsync(new(Subsystem, 2027, Metering.Net), "test")
        );
        // 10 MW for the 400 + 384 + 432 on-peak hours of the first season, at $2.
        await market.UseAsync(
            (Wheeling wheeling) => wheeling.RecordShowingAsync(new(Outside, 2027, "A contract", 2, 24_320), "test")
        );
        await market.UseAsync(
            (VerifiedSources sources) =>
                sources.ReplaceAsync(
                    TestMarket.Csv(
                        $"participant,source,kind,mw,start,end\n{Outside},{Generator},owned,20,2027-01-01,2027-12-31"
                    ),
                    TestMarket.Decision
                )
        );

        await market.RunToAsync("2027/historical-load-window/open");
        await RefusedAsync(
            "no load for 8760 of the 8760 hours from 2025-01-01",
            SubmitAsync(market, Year, Outside, Term.OfYear(2026), ("exports", 100), ("metered", 80))
        );
        await SubmitAsync(market, Year, Outside, Term.OfYear(2025), ("exports", 100), ("metered", 80));
        await RefusedAsync(
            $"no column for {lap} generation",
            SubmitAsync(market, Year, Subsystem, Term.OfYear(2025), (lap, 100))
        );
        await SubmitAsync(market, Year, Subsystem, Term.OfYear(2025), (lap, 100), ($"{lap} generation", 36));

        await market.RunToAsync("2027/tier-1-window/open");
        Assert.All(await LimitsAsync(market, Tier1, Outside), limit => Assert.Equal(80 * 0.75m * 0.5m, limit.Mw.Value));
        Assert.Equal(
            Enumerable.Repeat(64 * 0.75m * 0.5m, 8),
            (await LimitsAsync(market, Tier1, Subsystem)).Select(limit => limit.Mw.Value)
        );
        Assert.Empty(await LimitsAsync(market, Tier1, Unshown));
        await RefusedAsync(
            "already fixed on net load",
            market.UseAsync(
                (MeteringDesk metering) => metering.ElectAsync(new(Subsystem, 2027, Metering.Gross), "test")
            )
        );
        await WheelingIsPrepaidAsync(market);
        await RenewalIsElectedAsync(market, lap);
    }

    [Fact]
    public async Task Hydro_load_may_submit_history_and_a_forecast_above_the_commissions_is_flagged()
    {
        await using var market = await TestMarket.StartAsync();
        var march = TestMarket.March;
        var lastMarch = ProcessId.Monthly(2026, 3).Term;
        var hydroLap = await LapAsync(market, "LSE_01");
        var otherLap = await LapAsync(market, "LSE_03");
        await SetStatusAsync(market, new("LSE_01", LoadKind.Ordinary, [], HydroDependent: true));
        await market.UseAsync(
            (CommissionCheck check) =>
                check.LoadAsync(
                    TestMarket.Csv(
                        $"participant,lap,year,month,peak_mw\nLSE_01,{hydroLap},2027,3,100\nLSE_03,{otherLap},2027,3,100"
                    ),
                    "test"
                )
        );

        await market.RunToAsync("2027-03/forecast-load-window/open");
        await SubmitAsync(market, march, "LSE_01", lastMarch, (hydroLap, 105));
        await RefusedAsync(
            "no load for 743 of the 743 hours",
            SubmitAsync(market, march, "LSE_03", lastMarch, (otherLap, 105))
        );
        await SubmitAsync(market, march, "LSE_03", march.Term, (otherLap, 105.001m));
        await market.RunToAsync("2027-03/eligibility");

        var eligible = await market.UseAsync((TierLimits limits) => limits.EligibleAsync(march, "LSE_01"));
        Assert.Equal([105m, 105m], eligible.Select(limit => limit.LoadMetric.Value));
        Assert.Equal(
            $"LSE_03, {otherLap}: 105.001 MW against the commission's 100.000",
            (await market.RowsAsync<Notice>()).Single(notice => notice.Id == "2027-03/eligibility/commission").Body
        );
        await market.RunToAsync("2027-03/tier-1-window/open");
        await RefusedAsync(
            "already fixed",
            market.UseAsync(
                (LoadDesk desk) =>
                    desk.EnterAsync(march, "LSE_03", [Flat(march.Term, (otherLap, 1))], TestMarket.Decision)
            )
        );
    }

    private static async Task WheelingIsPrepaidAsync(TestMarket market)
    {
        await RefusedAsync("wheeling on these nominations is $24,322.43, and $24,320.00", NominateAsync(10.001m));
        await RefusedAsync("0.001 over the source's cap of 15.000", NominateAsync(15.001m));
        await NominateAsync(10);
        await RefusedAsync(
            "at least the $24,320.00",
            market.UseAsync(
                (Wheeling wheeling) => wheeling.RecordShowingAsync(new(Outside, 2027, "A contract", 2, 24_319), "test")
            )
        );

        await RefusedAsync(
            "which cannot change",
            market.UseAsync(
                (Wheeling wheeling) => wheeling.RecordShowingAsync(new(Outside, 2027, "A contract", 0, 24_320), "test")
            )
        );

        await market.RunToAsync("2027/tier-1-results");
        var paid = Assert.Single(await market.RowsAsync<WheelingPrepayment>());
        Assert.Equal((Outside, Winter, 1216, 24_320m), (paid.Participant, paid.Period, paid.Hours, paid.Amount));
        var award = (await market.RowsAsync<Operations.Core.Ledger.LedgerEntry>()).Single(crr =>
            crr.Cause == $"{Tier1}" && crr.Holder == Outside
        );
        Assert.Equal(
            Mw.Truncate(10) - award.Mw,
            await market.UseAsync((Wheeling wheeling) => wheeling.UnawardedAsync(paid))
        );

        // A correction to 15 MW would leave 5 MW × 1,216 hours × $2 unpaid.
        Assert.Empty(await UnpaidAsync(10));
        Assert.Equal(12_160, Assert.Single(await UnpaidAsync(15)).Amount);

        Task<List<Breach>> UnpaidAsync(int mw) =>
            market.UseAsync(
                (Wheeling wheeling) => wheeling.UnpaidAsync(Tier1, [award.Crr with { Mw = Mw.Truncate(mw) }])
            );

        Task NominateAsync(decimal mw) =>
            market.UseAsync(
                (PortfolioDesk desk) =>
                    desk.SubmitAsync(
                        Tier1,
                        Outside,
                        "main",
                        TestMarket.Csv($"id,period,tou,source,sink,mw\nn,{Winter},on,{Generator},{Tie},{mw}"),
                        "test"
                    )
            );
    }

    private static async Task RenewalIsElectedAsync(TestMarket market, string lap)
    {
        await market.IssueAsync(
            new Crr(
                "OLD",
                Subsystem,
                Generator,
                lap,
                Mw.Truncate(7),
                Hedge.Obligation,
                TimeOfUse.On,
                Calendar.TermOf(Winter),
                Origin.LongTerm
            )
        );
        var path = new RenewalElection(Subsystem, Winter, TimeOfUse.On, Generator, lap);
        await RefusedAsync(
            "has no long-term CRR on this path",
            ElectAsync(path with { Tou = TimeOfUse.Off }, RenewIn.LongTerm)
        );
        foreach (var choice in (RenewIn[])[RenewIn.LongTerm, RenewIn.NextTier1, RenewIn.LongTerm, RenewIn.LongTerm])
        {
            await ElectAsync(path, choice);
            Assert.Equal(
                choice,
                Assert.Single(await market.UseAsync((RenewalDesk desk) => desk.ExpiringAsync(Subsystem, 2027))).RenewIn
            );
        }

        await market.RunToAsync("2027/long-term-window/open");
        var limit = (await LimitsAsync(market, new MarketName(Year, Stage.LongTerm), Subsystem))[0];
        Assert.Equal((32m, 7m), (limit.Mw.Value, limit.Paths!.Single(cap => cap.Source == Generator).Mw.Value));
        await RefusedAsync("elections ended", ElectAsync(path, RenewIn.NextTier1));

        Task ElectAsync(RenewalElection which, RenewIn choice) =>
            market.UseAsync((RenewalDesk desk) => desk.ElectAsync(which, choice, "test"));
    }

    private static async Task RefusedAsync(string cause, Task action) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(() => action)).Message);

    private static async Task<string> LapAsync(TestMarket market, string lse) =>
        Assert.Single((await market.UseAsync((Roster roster) => roster.GetAsync(lse))).Laps);

    private static Task SetStatusAsync(TestMarket market, LoadStatus status) =>
        market.UseAsync((LoadStatuses special) => special.SetStatusAsync(status, TestMarket.Decision));

    private static Task<IReadOnlyList<TierLimit>> LimitsAsync(TestMarket market, MarketName tier, string lse) =>
        market.UseAsync((TierLimits limits) => limits.OfAsync(tier, lse));

    private static Task<LoadSubmission> SubmitAsync(
        TestMarket market,
        ProcessId process,
        string lse,
        Term term,
        params (string, decimal)[] series
    ) => market.UseAsync((LoadDesk desk) => desk.SubmitAsync(process, lse, [Flat(term, series)], "test"));

    private static InputFile Flat(Term term, params (string Name, decimal Mw)[] series) =>
        new(
            "load.csv",
            LoadFile.Write(
                series.Select(each =>
                    HourlyLoad.From(
                        each.Name,
                        Calendar.StartOf(term.Start),
                        [.. Calendar.HoursOf(term).Select(_ => each.Mw)]
                    )
                ),
                Calendar
            )
        );
}
