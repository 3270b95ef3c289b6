using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CrrScheduler.Tests.Faults;

public sealed class RestoreTests
{
    private const string Queued = "2027-03/tier-2-results";

    [Fact]
    public async Task A_restored_backup_carries_on_to_the_same_awards_and_notices()
    {
        await using var stopped = await UnderWayAsync();
        var original = stopped.Database.ConnectionString;
        var copy = await TestPostgres.NewDatabaseAsync();
        var backup = NewFile();

        // As the runbook says.
        await Dumps.RunAsync("pg_dump", original, "--format=custom", $"--file={backup}");
        await Dumps.RunAsync("pg_restore", copy, "--single-transaction", "--no-owner", backup);

        Assert.Equal(await FinishAsync(original), await FinishAsync(copy));
    }

    /// <summary><c>scripts/make-dump</c> keeps this test's dump by naming a file for it.</summary>
    [Fact]
    public async Task A_dump_of_this_release_opens()
    {
        var file = Environment.GetEnvironmentVariable("CRR_KEEP_DUMP") ?? NewFile();
        await using (var stopped = await UnderWayAsync())
            await Dumps.WritePlainAsync(stopped.Database.ConnectionString, file);

        await AssertOpensAsync(file);
    }

    [Fact]
    public async Task Every_kept_dump_opens()
    {
        var dumps = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Dumps"), "*.sql.gz");
        Assert.NotEmpty(dumps);
        foreach (var dump in dumps)
            await AssertOpensAsync(dump);
    }

    /// <summary>The job that the dump holds is the one that runs, and the process goes on to its end.</summary>
    private static async Task AssertOpensAsync(string dump)
    {
        await using var market = await Dumps.OpenPlainAsync(dump);
        await market.RunToEndAsync();

        // Had this release been unable to read that job, another would have run the step.
        var jobs = await Sql.LinesAsync(
            market.Database.ConnectionString,
            $"SELECT id FROM hangfire.job WHERE arguments::text LIKE '%{Queued}%'"
        );
        Assert.Equal((await market.StepAsync(Queued)).JobId, jobs.MinBy(long.Parse));
        Assert.All(await market.RowsAsync<Step>(), each => Assert.Equal(StepState.Succeeded, each.State));
        Assert.Contains(await market.RowsAsync<Publication>(), publication => publication.Cause == "AUC_MN_2027_M03");
    }

    /// <summary>
    /// Tier 1 is published, tier 2 is cleared, and the job that publishes it waits in the queue with no worker.
    /// </summary>
    private static async Task<TestMarket> UnderWayAsync()
    {
        var market = await TestMarket.StartAsync();
        await market.RunToAsync("2027-03/tier-2-window/close");
        await market.Services.GetRequiredService<IHost>().StopAsync();
        await market.QueueAsync(Queued);
        return market;
    }

    private static async Task<List<string>> FinishAsync(string database)
    {
        await using var market = await Dumps.OpenAsync(database);
        await market.RunToEndAsync();
        await market.UseAsync((Rehearsal rehearsal) => rehearsal.ExportAsync(market.Database.Folder));
        return [.. Exports.Of(market.Database.Folder), .. await Exports.RecordsAsync(database)];
    }

    private static string NewFile() =>
        Path.Combine(Directory.CreateDirectory(TestPostgres.NewDataFolder()).FullName, "dump");
}
