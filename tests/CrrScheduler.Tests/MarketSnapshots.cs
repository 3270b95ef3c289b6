using System.Collections.Concurrent;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace CrrScheduler.Tests;

/// <summary>
/// Gives each test a database of its own, copied from a template that is made once in a run. Copying takes
/// milliseconds, where migrating, setting up and rehearsing take seconds.
/// </summary>
internal static class MarketSnapshots
{
    private static readonly Lazy<Task<string>> Migrated = new(() => Task.Run(MigrateAsync));
    private static readonly ConcurrentDictionary<Moment, Lazy<Task<Snapshot>>> Snapshots = new();

    /// <summary>A market with no inputs, participants or steps.</summary>
    public static async Task<string> EmptyAsync(MarketMode mode, Instant? simulatedStart = null)
    {
        var database = await TestPostgres.NewDatabaseAsync(copyOf: await Migrated.Value);
        await Schema.PrepareAsync(database, mode, simulatedStart);
        return database;
    }

    /// <summary>A scenario that is set up and, if a step is named, has run to that step's time.</summary>
    public static async Task<string> CopyAsync(Scenario scenario, string? stepId = null)
    {
        var snapshot = await SnapshotAsync(new(scenario, scenario.Start));
        if (stepId is not null)
            snapshot = await SnapshotAsync(new(scenario, snapshot.DueTimes[stepId]));
        return await TestPostgres.NewDatabaseAsync(copyOf: snapshot.Database);
    }

    private static Task<Snapshot> SnapshotAsync(Moment moment) =>
        Snapshots.GetOrAdd(moment, _ => new(() => Task.Run(() => MakeAsync(moment)))).Value;

    private static async Task<string> MigrateAsync()
    {
        var database = await TestPostgres.NewDatabaseAsync();
        await Schema.PrepareAsync(database, MarketMode.Live);
        await TestPostgres.QueryAsync(database, "DELETE FROM market_state");
        await TestPostgres.MakeTemplateAsync(database);
        return database;
    }

    private static async Task<Snapshot> MakeAsync(Moment moment)
    {
        // A rehearsal passes through the same states wherever it pauses, so it can go on from any earlier snapshot.
        var earlier = Snapshots
            .Keys.Where(other => other.Scenario == moment.Scenario && other.Time < moment.Time)
            .MaxBy(other => other.Time);
        var snapshot = earlier is null
            ? await SetUpAsync(moment.Scenario)
            : await RunOnAsync(await SnapshotAsync(earlier), moment.Time);
        await TestPostgres.MakeTemplateAsync(snapshot.Database);
        return snapshot;
    }

    private static async Task<Snapshot> SetUpAsync(Scenario scenario)
    {
        var database = await EmptyAsync(MarketMode.Simulated, scenario.Start);
        await using var market = await TestMarket.ConnectAsync(database, MarketMode.Simulated, TestMarket.NoWorker);
        await market.Services.GetRequiredService<Rehearsal>().SetUpAsync(scenario);
        var steps = await market.RowsAsync<Step>();
        return new(database, steps.ToDictionary(step => step.Id, step => step.DueAt));
    }

    private static async Task<Snapshot> RunOnAsync(Snapshot earlier, Instant until)
    {
        var database = await TestPostgres.NewDatabaseAsync(copyOf: earlier.Database);
        await using var market = await TestMarket.ConnectAsync(database, MarketMode.Simulated);
        await market.RunToAsync(until);
        await market.UntilNoJobIsLeftAsync();
        return earlier with { Database = database };
    }

    private sealed record Moment(Scenario Scenario, Instant Time);

    private sealed record Snapshot(string Database, Dictionary<string, Instant> DueTimes);
}
