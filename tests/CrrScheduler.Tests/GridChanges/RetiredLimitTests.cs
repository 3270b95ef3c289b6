using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Load;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Store;
using Microsoft.Extensions.DependencyInjection;
using static CrrScheduler.Tests.GridChanges.TestGrid;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.GridChanges;

/// <summary>An LSE outside the area exports 100 MW at the first intertie, and has proved 40 MW of the first generator.</summary>
public sealed class RetiredLimitTests
{
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);
    private static readonly MarketName Tier2 = new(March, Stage.Tier2);
    private static readonly Term Winter = new(new(2027, 1, 1), new(2027, 3, 31));

    [Fact]
    public async Task Awards_that_moved_from_an_intertie_still_count_and_can_be_renewed()
    {
        await using var market = await OutsideAsync();
        await market.IssueAsync(Held("OLD", Generators[0], Ties[0], 30, Winter, Origin.LongTerm));
        await market.RetireAsync(Ties[0], Ties[1]);
        await market.ChangeGridAsync();

        await market.ApplyAsync("2027-03/eligibility");

        Assert.Equal(100 - 30, await EligibleAsync(market));
        var expiring = Assert.Single(await market.UseAsync((RenewalDesk desk) => desk.ExpiringAsync(Lse, 2027)));
        Assert.Equal((Ties[1], 30m), (expiring.Sink, expiring.Mw.Value));
    }

    [Fact]
    public async Task Awards_that_are_still_to_move_count_after_the_LSE_is_given_the_replacement()
    {
        await using var market = await OutsideAsync();
        await market.IssueAsync(Held("OLD", Generators[0], Ties[0], 30, Winter));
        await market.RetireAsync(Ties[0], Ties[1]);
        await ExportAtAsync(market, Ties[1]);

        await market.ApplyAsync("2027-03/eligibility");

        Assert.Equal(100 - 30, await EligibleAsync(market));
    }

    [Fact]
    public async Task An_award_that_moves_between_two_tiers_is_not_given_again()
    {
        await using var market = await OutsideAsync();
        await market.ApplyAsync("2027-03/eligibility");
        await market.ApplyAsync("2027-03/fnm-v2");
        await market.IssueAsync(Held("TIER_1", Generators[0], Ties[0], 40, March.Term, Origin.Monthly));
        await market.RetireAsync(Ties[0], Ties[1]);
        await market.RetireAsync(Generators[0], Generators[1]);
        await market.ChangeGridAsync();

        await market.UseAsync(
            (IServiceProvider services) =>
                services
                    .GetRequiredService<CrrDb>()
                    .WithMarketLockAsync(() => services.GetRequiredService<TierLimits>().FixAsync(Tier2))
        );

        var limit = (await market.UseAsync((TierLimits limits) => limits.OfAsync(Tier2, Lse))).Single(each =>
            each.Tou == TimeOfUse.On
        );
        Assert.Equal((100m - 40, 0m), (limit.Mw.Value, limit.Sources!.Sum(cap => cap.Mw.Value)));
    }

    [Fact]
    public async Task Nominations_end_at_the_replacement_and_not_at_the_retired_intertie()
    {
        await using var market = await OutsideAsync();
        await market.RetireAsync(Ties[0], Ties[1]);
        await market.RunToAsync("2027-03/tier-1-window/open");

        var refusal = await Assert.ThrowsAsync<BadInputException>(() => NominateAsync(market, Ties[0]));
        Assert.EndsWith($"its nominations end at {Ties[1]}", refusal.Message, StringComparison.Ordinal);
        await NominateAsync(market, Ties[1]);
    }

    [Fact]
    public async Task Awards_from_a_generator_that_replaced_an_intertie_still_count_and_it_is_still_a_source()
    {
        await using var market = await OutsideAsync();
        await ExportAtAsync(market, Ties[0], Ties[1]);
        var hub = new LocationMap(Basis).OfType(LocationType.Hub)[0];
        await market.IssueAsync(
            Held("OWN", Generators[0], Ties[1], 30, Winter),
            Held("HUB", hub, Ties[1], 20, Winter),
            Held("HUB@", Ties[1], Generators[0], 5, Winter) with
            {
                Hub = hub,
            }
        );
        await market.RetireAsync(Ties[0], Generators[0]);

        await market.RunToAsync("2027-03/tier-1-window/open");

        Assert.Equal(100 - 30 - (20 - 5), await EligibleAsync(market));
        await NominateAsync(market, Ties[1]);
    }

    private static Task<Portfolio> NominateAsync(TestMarket market, string sink) =>
        market.UseAsync(
            (PortfolioDesk desk) =>
                desk.SubmitAsync(
                    Tier1,
                    Lse,
                    "main",
                    Csv($"id,tou,source,sink,mw\nn,on,{Generators[0]},{sink},1"),
                    "test"
                )
        );

    private static async Task<TestMarket> OutsideAsync()
    {
        var market = await StartAsync();
        await ExportAtAsync(market, Ties[0]);
        await market.UseAsync(
            (Wheeling wheeling) => wheeling.RecordShowingAsync(new(Lse, 2027, "A contract", 0, 0), "test")
        );
        await market.UseAsync(
            (VerifiedSources sources) =>
                sources.ReplaceAsync(
                    Csv($"participant,source,kind,mw,start,end\n{Lse},{Generators[0]},owned,40,2027-01-01,2027-12-31"),
                    Decision
                )
        );
        var calendar = Small(March).Calendar;
        var load = "exports metered"
            .Split(' ')
            .Select(name =>
                HourlyLoad.From(
                    name,
                    calendar.StartOf(March.Term.Start),
                    [.. calendar.HoursOf(March.Term).Select(_ => 100m)]
                )
            );
        var file = new InputFile("load.csv", LoadFile.Write(load, calendar));
        await market.UseAsync((LoadDesk desk) => desk.EnterAsync(March, Lse, [file], Decision));
        return market;
    }

    private static Task ExportAtAsync(TestMarket market, params string[] ties) =>
        market.UseAsync(
            (LoadStatuses special) => special.SetStatusAsync(new(Lse, LoadKind.OutsideArea, ties, false), Decision)
        );

    private static async Task<decimal> EligibleAsync(TestMarket market) =>
        (await market.UseAsync((TierLimits limits) => limits.EligibleAsync(March, Lse)))
            .Single(limit => limit.Tou == TimeOfUse.On)
            .Mw.Value;
}
