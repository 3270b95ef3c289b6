using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Workflow;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

public sealed class FailureTests
{
    internal const string Version0 = "2027-03/fnm-v0";

    /// <summary>Rules that no model can be released under.</summary>
    internal static Task SetInvalidRulesAsync(TestMarket market) =>
        market.UseAsync(
            (MarketInputs inputs) =>
                inputs.SetRulesAsync(
                    MarketRules.Default with
                    {
                        Capacity = new() { LocalDerates = new Dictionary<string, decimal> { ["NOWHERE"] = 0.1m } },
                    },
                    "operator"
                )
        );

    [Fact]
    public async Task A_passing_fault_is_retried_with_growing_pauses_and_troubles_nobody()
    {
        await using var market = await StartAsync();
        var database = market.Database.ConnectionString;
        // A sequence counts through a rollback.
        await Sql.ValueAsync(
            database,
            """
            CREATE SEQUENCE tries;
            CREATE FUNCTION fail_twice() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                IF nextval('tries') <= 2 THEN RAISE EXCEPTION 'the disk is full' USING ERRCODE = 'disk_full'; END IF;
                RETURN NULL;
            END $$;
            CREATE TRIGGER fail_twice AFTER INSERT ON releases FOR EACH ROW EXECUTE FUNCTION fail_twice();
            """
        );

        var step = await market.RunToAsync(Version0);

        Assert.Equal((StepState.Succeeded, 3), (step.State, step.Attempts));
        Assert.Equal(
            ["1", "3"],
            await Sql.LinesAsync(
                database,
                $"""
                SELECT round(((data->>'EnqueueAt')::bigint - (data->>'ScheduledAt')::bigint) / 1000.0) FROM hangfire.state
                WHERE jobid = {step.JobId} AND name = 'Scheduled' ORDER BY id
                """
            )
        );
        Assert.Empty(await AlertsAsync(market, Version0));
    }

    [Fact]
    public async Task A_failed_step_blocks_only_what_needs_it_and_operators_hear_before_and_after_that_is_late()
    {
        const string Version1 = "2027-03/fnm-v1";
        await using var market = await StartAtAsync("2027-03/forecast-load-window/close");
        await SetInvalidRulesAsync(market);
        Assert.Equal(StepState.Failed, (await market.RunToAsync(Version0)).State);
        while (await market.Time.SkipAsync((await market.StepAsync("2027-03/eligibility")).DueAt))
            await market.Time.SettleAsync();
        Assert.Equal(StepState.Succeeded, (await market.StepAsync("2027-03/eligibility")).State);

        var due = (await market.StepAsync(Version1)).DueAt;
        Assert.Empty(await AlertsAtAsync(market, Version1, due - Duration.FromHours(24) - Duration.FromSeconds(1)));
        var warning = Assert.Single(await AlertsAtAsync(market, Version1, due - Duration.FromHours(24)));
        Assert.StartsWith("At risk: ", warning.Subject, StringComparison.Ordinal);
        Assert.Contains(
            "waits for March 2027: network model, version 0, which has failed",
            warning.Body,
            StringComparison.Ordinal
        );
        Assert.Single(await AlertsAtAsync(market, Version1, due - Duration.FromHours(1)));
        Assert.Single(await AlertsAtAsync(market, Version1, due + Duration.FromMinutes(9)));
        Assert.StartsWith(
            "Late: ",
            (await AlertsAtAsync(market, Version1, due + Duration.FromMinutes(10)))[1].Subject,
            StringComparison.Ordinal
        );
        Assert.Equal(2, (await AlertsAtAsync(market, Version1, due + Duration.FromHours(5))).Count);
        Assert.Equal(0, (await market.StepAsync(Version1)).Attempts);
    }

    [Fact]
    public async Task Results_that_nobody_has_approved_are_at_risk()
    {
        const string Results = "2027-03/tier-1-results";
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        var dayBefore = (await market.StepAsync(Results)).DueAt - Duration.FromHours(24);
        Assert.Empty(await AlertsAtAsync(market, Results, dayBefore));

        await market.UseAsync(
            (MarketInputs inputs) => inputs.SetSettingsAsync(new() { AutomaticApproval = false }, "operator")
        );

        Assert.EndsWith(
            "It needs an operator's approval.",
            Assert.Single(await AlertsAtAsync(market, Results, dayBefore)).Body,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("Processing", "DELETE FROM hangfire.jobqueue")]
    [InlineData("Enqueued", "UPDATE hangfire.jobqueue SET fetchedat = now() + interval '1 day'")]
    public async Task A_job_that_Hangfire_will_never_deliver_is_replaced(string state, string loss)
    {
        await using var market = await StartAsync(node: NoWorker);
        var first = await market.QueueAsync("2027-03/migration-window/open");
        await Sql.ValueAsync(
            market.Database.ConnectionString,
            $"{loss}; UPDATE hangfire.state SET name = '{state}'; UPDATE hangfire.job SET statename = '{state}'"
        );

        await using var worker = await market.StartWorkerAsync();

        Assert.Equal(StepState.Succeeded, (await market.EndOfAsync(first.Id)).State);
    }

    private static async Task<List<Notice>> AlertsAtAsync(TestMarket market, string stepId, Instant moment)
    {
        await market.JumpToAsync(moment);
        await market.UseAsync((LateStepAlerts alerts) => alerts.CheckAsync());
        return await AlertsAsync(market, stepId);
    }

    private static async Task<List<Notice>> AlertsAsync(TestMarket market, string stepId) =>
        [
            .. (await market.RowsAsync<Notice>())
                .OrderBy(notice => notice.Number)
                .Where(notice =>
                    notice.Topic == Topic.Alerts && notice.Id.StartsWith($"{stepId}/", StringComparison.Ordinal)
                ),
        ];
}
