using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

public sealed class RacingTheHoldTests
{
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);

    [Fact]
    public async Task An_approval_that_comes_as_the_step_finds_none_still_publishes_the_results()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        var database = market.Database.ConnectionString;
        await market.UseAsync((MarketInputs inputs) => inputs.SetSettingsAsync(new OperatingSettings(), "operator"));

        // The step stops where it looks for an approval, with the market's lock in hand.
        await using var gate = new NpgsqlConnection(database);
        await gate.OpenAsync();
        await using var closed = await gate.BeginTransactionAsync();
        await using var command = new NpgsqlCommand("LOCK TABLE approvals", gate);
        await command.ExecuteNonQueryAsync();
        var running = market.RunToAsync("2027-03/tier-1-results");
        await Sql.UntilAsync(
            database,
            $"""
            SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND classid = 1 AND mode = 'ExclusiveLock' AND granted
                AND {gate.ProcessID} = ANY (pg_blocking_pids(pid))
            """
        );

        // The approval queues for that lock, and so has it before the step could take it again.
        await using var request = market.Services.CreateAsyncScope();
        var db = request.ServiceProvider.GetRequiredService<CrrDb>().Database;
        await db.OpenConnectionAsync();
        var approver = ((NpgsqlConnection)db.GetDbConnection()).ProcessID;
        var approving = request.ServiceProvider.GetRequiredService<ResultReview>().ApproveAsync(Tier1, Decision);
        await Sql.UntilAsync(database, $"SELECT 1 FROM pg_locks WHERE pid = {approver} AND NOT granted");
        await closed.RollbackAsync();
        await Task.WhenAll(running, approving);

        Assert.Empty((await market.Time.SettleAsync()).Stuck.Select(step => $"{step.Id}: {step.Outcome}"));
        Assert.Equal(
            Decision.Actor,
            (await market.UseAsync((ClearedMarkets cleared) => cleared.PublicationAsync(Tier1)))?.ApprovedBy
        );
    }
}
