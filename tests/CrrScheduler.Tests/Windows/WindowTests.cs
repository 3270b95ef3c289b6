using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Windows;

[Trait("Category", "Quick")]
public sealed class WindowTests
{
    private const string Open = "2027-03/forecast-load-window/open";
    private const string Close = "2027-03/forecast-load-window/close";

    [Fact]
    public async Task The_clock_closes_a_window_even_when_its_closing_job_is_late()
    {
        await using var market = await StartAsync();
        // The seventh and eighth business days of January 2027 are the 12th and the 13th.
        Assert.Contains("opens at Tue 12 Jan 2027, 08:00 PST", await RefusalAsync(market), StringComparison.Ordinal);

        var opens = (await market.RunToAsync(Open)).DueAt;
        Assert.Equal(opens, await SubmitAsync(market));

        await market.UseAsync((StepControl control) => control.HoldAsync(Close, Decision));
        var closes = (await market.StepAsync(Close)).DueAt;
        await market.JumpToAsync(closes - Duration.FromMilliseconds(1));
        Assert.Equal(closes - Duration.FromMilliseconds(1), await SubmitAsync(market));
        await market.JumpToAsync(closes);
        Assert.Contains("closed at Wed 13 Jan 2027, 17:00 PST", await RefusalAsync(market), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_window_that_would_open_late_holds_until_an_operator_accepts_it()
    {
        await using var market = await StartAtAsync("2027-03/migration-window/open");
        await market.JumpToAsync((await market.StepAsync(Open)).DueAt + Duration.FromHours(3));

        var held = Assert.Single((await market.Time.SettleAsync()).Stuck);
        Assert.Equal((Open, HoldKind.ShortWindow), (held.Id, held.Hold));
        Assert.Contains("has not opened yet", await RefusalAsync(market), StringComparison.Ordinal);

        await market.UseAsync((StepControl control) => control.GoAheadAsync(Open, Decision));
        Assert.Empty((await market.Time.SettleAsync()).Stuck);
        Assert.Equal(market.Now, await SubmitAsync(market));
    }

    private static Task<Instant> SubmitAsync(TestMarket market) =>
        market.UseAsync(
            (MarketWindows windows) =>
                windows.WhileOpenAsync(March, Steps.ForecastLoadWindow, "LSE_01", Task.FromResult)
        );

    private static async Task<string> RefusalAsync(TestMarket market) =>
        (await Assert.ThrowsAsync<BadInputException>(() => SubmitAsync(market))).Message;
}
