using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Submissions;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Portfolios;

[Trait("Category", "Quick")]
public sealed class PortfolioDeskTests : IAsyncLifetime
{
    private const string Lse = "LSE_01";
    private const string Header = "id,tou,source,sink,mw";
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);
    private static readonly string Source = new LocationMap(Small(March).Model).Sources[0];

    private TestMarket _market = null!;
    private TierLimit _limit = null!;

    public async Task InitializeAsync()
    {
        _market = await StartAtAsync("2027-03/tier-1-window/open");
        _limit = (await _market.UseAsync((TierLimits limits) => limits.OfAsync(Tier1, Lse))).First(limit =>
            limit.Tou == TimeOfUse.On
        );
    }

    public async Task DisposeAsync() => await _market.DisposeAsync();

    [Fact]
    public async Task Every_fault_is_listed_at_once_and_nothing_is_kept()
    {
        var refusal = await Assert.ThrowsAsync<BadInputException>(() =>
            SubmitAsync(
                "main",
                $"A,on,NOWHERE,{_limit.Lap},1",
                $"B,on,{Source},{_limit.Lap},lots",
                Row("C", _limit.Mw + Mw.Step)
            )
        );

        Assert.All(["line 2", "line 3", "line 4"], line =>
            Assert.Contains(refusal.Faults, fault => fault.Place.Contains(line, StringComparison.Ordinal))
        );
        Assert.Empty(await _market.RowsAsync<Portfolio>());
    }

    [Fact]
    public async Task Of_portfolios_that_race_for_one_limit_only_one_passes()
    {
        var racers = Enumerable
            .Range(1, 8)
            .Select(i => Record.ExceptionAsync(() => SubmitAsync($"racer {i}", Row($"N{i}", _limit.Mw))));

        Assert.Equal(7, (await Task.WhenAll(racers)).Count(fault => fault is BadInputException));
        Assert.Single(await _market.RowsAsync<Portfolio>());
    }

    [Fact]
    public async Task Only_what_stands_at_the_close_is_cleared()
    {
        var first = await SubmitAsync("main", Row("OLD", _limit.Mw));
        Assert.Equal(first.Version, (await SubmitAsync("main", Row("OLD", _limit.Mw))).Version);
        await SubmitAsync("main", Row("NEW", new Mw(2000)));
        await SubmitAsync("extra", Row("GONE", new Mw(1000)));
        await _market.UseAsync((PortfolioDesk desk) => desk.RetractAsync(Tier1, Lse, "extra", "user"));
        await _market.UseAsync(
            (PortfolioDesk desk) =>
                desk.DraftAsync(Tier1, Lse, "main", Csv($"{Header}\n{Row("DRAFT", _limit.Mw + _limit.Mw)}"), "user")
        );

        await _market.RunToAsync("2027-03/tier-1-window/close");

        var frozen = await _market.UseAsync(
            async (ClearedMarkets cleared) => await cleared.CaseAsync((await cleared.RunsAsync(Tier1))[0])
        );
        var cleared = Assert.Single(frozen.Nominations, nomination => nomination.Participant == Lse);
        Assert.Equal(("LSE_01:NEW", new Mw(2000)), (cleared.Id, cleared.Mw));
        await Assert.ThrowsAsync<BadInputException>(() => SubmitAsync("late", Row("LATE", Mw.Step)));
    }

    private string Row(string id, Mw mw) => $"{id},on,{Source},{_limit.Lap},{mw}";

    private Task<Portfolio> SubmitAsync(string name, params string[] rows) =>
        _market.UseAsync(
            (PortfolioDesk desk) =>
                desk.SubmitAsync(Tier1, Lse, name, Csv(string.Join('\n', rows.Prepend(Header))), "user")
        );
}
