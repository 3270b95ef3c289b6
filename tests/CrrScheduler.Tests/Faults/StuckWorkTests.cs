using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Npgsql;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

public sealed class StuckWorkTests
{
    [Fact]
    public async Task A_frozen_worker_loses_the_markets_lock_even_if_no_worker_is_free_to_take_its_job()
    {
        const string StepId = "2027-03/fnm-v0";
        await using var market = await StartAsync();
        var database = market.Database.ConnectionString;
        await using var frozen = new NpgsqlConnection($"{database};Pooling=false");
        await frozen.OpenAsync();
        await using var locks = new NpgsqlCommand(
            $"BEGIN; SELECT pg_advisory_xact_lock(3, hashtext('{StepId}')), pg_advisory_xact_lock(1, 0)",
            frozen
        );
        await locks.ExecuteNonQueryAsync();
        var beat = market.UseAsync((Uptime uptime) => uptime.RecordHeartbeatAsync(afterFailure: false));
        await Sql.UntilAsync(
            database,
            """
            SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE NOT granted AND datname = current_database()
            """
        );
        Assert.Empty(await market.RowsAsync<UptimeSpan>());

        await Sql.ValueAsync(
            database,
            $"""
            INSERT INTO hangfire.jobqueue (jobid, queue, fetchedat) VALUES (999999, 'unserved', now() - interval '1 minute');
            UPDATE steps SET state = '{StepState.Running}', job_id = '999999' WHERE id = '{StepId}'
            """
        );

        await beat;
        await Assert.ThrowsAnyAsync<NpgsqlException>(() => locks.ExecuteNonQueryAsync());
    }

    [Fact]
    public async Task A_study_without_a_job_gets_one()
    {
        await using var market = await StartAsync();
        var study = new Study
        {
            Kind = StudyKind.WhatIf,
            Market = new(March, Market.Markets.Stage.Tier1),
            About = "Its node died before it was queued.",
            Cases = new Dictionary<string, string>(),
            RequestedBy = "operator",
            RequestedAt = market.Now,
        };
        await market.UseAsync((CrrDb db) => db.WithMarketLockAsync(() => Task.FromResult(db.Add(study))));

        await market.UseAsync((StudyStore book) => book.RequeueLostAsync());

        await UntilAsync(async () => Assert.Single(await market.RowsAsync<Study>()).State != StudyState.Waiting);
    }
}
