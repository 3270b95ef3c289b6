using CrrScheduler.Clearing;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Tests.Commands;
using CrrScheduler.Tests.Faults;
using CrrScheduler.Tests.LoadMigration;
using Hangfire;
using Microsoft.Extensions.DependencyInjection;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger;

public sealed class AuditTests
{
    private const string End = "2027-03/auction-results";
    private const string Unguarded = "SET session_replication_role = replica;";

    [Fact]
    public async Task A_sound_month_passes_and_its_notices_give_the_head_of_the_chain()
    {
        await using var market = await StartAtAsync(End, node: NoWorker);

        var printed = await market.CrrAsync(0, "audit", "--format", "csv");

        Assert.Equal(
            "check,state,detail feasible,ok, eligible,ok, orderly,ok, covered,ok, standing,ok, secured,ok, conserved,ok, balanced,ok, published,ok,",
            string.Join(' ', printed.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Take(10))
                .TrimStart('\uFEFF')
        );
        var last = Assert.Single(await market.RowsAsync<AuditResult>());
        Assert.EndsWith(
            $"Ledger entry {last.Entries} has the hash {last.Head}.",
            (await market.RowsAsync<Notice>()).Single(notice => notice.Id == End).Body,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("DELETE FROM ledger WHERE id = (SELECT min(id) FROM ledger WHERE origin = 'Tor')", "Published")]
    [InlineData(
        "UPDATE ledger SET mw = mw + 5000 WHERE id = (SELECT min(id) FROM ledger WHERE cause LIKE '%_T2' AND hub IS NULL)",
        "Feasible Eligible Orderly Published"
    )]
    [InlineData("UPDATE publications SET approved_by = 'nobody' WHERE cause LIKE 'AUC%'", "Published")]
    [InlineData(
        "DELETE FROM ledger WHERE cause LIKE 'AUC%'; DELETE FROM publications WHERE cause LIKE 'AUC%'; DELETE FROM ledger_links WHERE cause LIKE 'AUC%'",
        "Published"
    )]
    [InlineData("DELETE FROM collateral WHERE participant = 'TRADER_01'", "Secured")]
    public async Task What_is_changed_in_sql_is_found(string sql, string checks)
    {
        await using var market = await StartAtAsync(End, node: NoWorker);
        await Sql.ValueAsync(market.Database.ConnectionString, Unguarded + sql);

        var result = await market.AuditAsync();

        // The money that rests on a changed row no longer balances either.
        Assert.Equal(
            checks,
            string.Join(
                ' ',
                result
                    .Checks.Where(check => check.Breaches > 0 && check.Check != LedgerCheck.Balanced)
                    .Select(check => check.Check)
            )
        );
        Assert.Contains(await market.RowsAsync<Notice>(), notice =>
            notice is { Audience: Audience.Operators, Subject: "The ledger audit found a breach" }
        );
    }

    [Fact]
    public async Task An_unbalanced_migration_is_found_and_can_be_accepted_until_it_changes_again()
    {
        const string Inflate = Unguarded + "UPDATE ledger SET mw = mw + 1 WHERE id LIKE 'LOAD_MIGRATION%:gain'";
        await using var migrating = await MigratingMarket.OpenAsync(Mw.Truncate(10), March);
        var market = migrating.Test;
        await migrating.FileAsync(March, "Residential,OLD,NEW,20,T1,", oldServes: 100);
        await market.RunToAsync("2027-03/load-migration");
        await Sql.ValueAsync(market.Database.ConnectionString, Inflate);

        Assert.Contains(
            "conserved,breach,",
            await market.CrrAsync(1, "audit", "--format", "csv"),
            StringComparison.Ordinal
        );
        var result = (await market.RowsAsync<AuditResult>()).Single();
        Assert.All(result.Breaches.Where(breach => breach.Check == LedgerCheck.Conserved), breach =>
            Assert.Equal(1, breach.Amount)
        );

        await market.CrrAsync(2, "audit", "accept", "--confirm", "another", "--reason", "Settled");
        await market.CrrAsync(0, "audit", "accept", "--confirm", result.Token, "--reason", "Settled");
        await Sql.ValueAsync(market.Database.ConnectionString, Inflate);
        await market.CrrAsync(1, "audit");
    }

    [Fact]
    public async Task A_live_worker_keeps_the_daily_audit_and_it_runs_as_a_job()
    {
        await using var past = await StartAsync();
        await using var market = await past.GoLiveAsync();
        await using var worker = await market.StartWorkerAsync();
        var storage = market.Services.GetRequiredService<JobStorage>();
        await Sql.UntilAsync(
            market.Database.ConnectionString,
            $"SELECT 1 FROM hangfire.hash WHERE key = 'recurring-job:{AuditSchedule.JobId}' AND value = '0 10 * * *'"
        );

        new RecurringJobManager(storage).Trigger(AuditSchedule.JobId);

        await UntilAsync(async () =>
            (await market.RowsAsync<AuditResult>()).Exists(result => result is { Passed: true, By: AuditLog.System })
        );
    }
}
