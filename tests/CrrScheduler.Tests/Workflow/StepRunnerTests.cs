using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Workflow;
using Hangfire.States;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Workflow;

[Trait("Category", "Quick")]
public sealed class StepRunnerTests
{
    private const string Version0 = "2027-03/fnm-v0";

    [Theory]
    [InlineData("2027-03/tier-1-run/2027_M03-on", "March 2027: clear tier 1, on-peak")]
    [InlineData("2028/auction-run/2028_S03-off", "Annual 2028: clear auction, season 3, off-peak")]
    [InlineData("2027-03/auction-window/open", "March 2027: open auction bid window")]
    [InlineData("2027-03/set-aside", "March 2027: intertie set-aside")]
    public void A_job_has_a_readable_name(string stepId, string title) => Assert.Equal(title, StepTitles.Of(stepId));

    [Fact]
    public async Task A_job_that_comes_early_or_again_does_nothing()
    {
        await using var market = await StartAsync();

        Assert.Equal("Nothing done: the step is not due yet.", await DeliverAsync(market, Version0));
        Assert.Empty(await market.RowsAsync<Release>());

        await market.RunToAsync(Version0);
        Assert.Equal("Nothing done: the step has already succeeded.", await DeliverAsync(market, Version0));
        Assert.Equal(2, (await market.RowsAsync<Release>()).Count);
        Assert.Single(await market.RowsAsync<Notice>(), notice =>
            notice.Id.StartsWith(Version0, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Bad_data_fails_a_step_at_once_and_requeueing_its_job_reruns_it()
    {
        await using var market = await StartAsync();
        var wrong = MarketRules.Default with
        {
            Capacity = new() { LocalDerates = new Dictionary<string, decimal> { ["NOWHERE"] = 0.1m } },
        };
        await market.UseAsync((MarketInputs inputs) => inputs.SetRulesAsync(wrong, "operator"));

        var failed = await market.RunToAsync(Version0);
        Assert.Equal((StepState.Failed, 1), (failed.State, failed.Attempts));
        Assert.Contains("no interface 'NOWHERE'", failed.Outcome, StringComparison.Ordinal);
        Assert.Single(await market.RowsAsync<Notice>(), notice => notice.Audience == Audience.Operators);
        Assert.Empty(await market.RowsAsync<Release>());

        await market.UseAsync((MarketInputs inputs) => inputs.SetRulesAsync(MarketRules.Default, "operator"));
        await Assert.ThrowsAsync<StepFailedException>(() => DeliverAsync(market, Version0));
        await UntilAsync(() =>
            market.UseAsync(
                (DashboardActions buttons) =>
                    buttons.PressAsync("admin", failed.JobId!, new EnqueuedState(), FailedState.StateName)
            )
        );
        await UntilAsync(async () => (await market.StepAsync(Version0)).State == StepState.Succeeded);
        Assert.Equal(2, (await market.RowsAsync<Release>()).Count);
    }

    [Fact]
    public async Task A_held_step_blocks_what_needs_it_until_it_is_released()
    {
        await using var market = await StartAtAsync("2027-03/forecast-load-window/close");
        var version1 = await market.StepAsync("2027-03/fnm-v1");
        await market.UseAsync((StepControl control) => control.HoldAsync(Version0, Decision));
        await market.JumpToAsync(version1.DueAt);

        Assert.Equal(
            "Nothing done: the step waits for March 2027: network model, version 0.",
            await DeliverAsync(market, version1.Id)
        );

        await market.UseAsync((StepControl control) => control.ReleaseAsync(Version0, Decision));
        await market.Time.SettleAsync();
        Assert.Equal(StepState.Succeeded, (await market.StepAsync(version1.Id)).State);
    }

    private static Task<string> DeliverAsync(TestMarket market, string stepId) =>
        market.UseAsync((StepRunner runner) => runner.RunAsync(stepId, "0", CancellationToken.None));
}
