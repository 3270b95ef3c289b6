using System.Text;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Hosting;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using NodaTime;
using Serilog.Events;

namespace CrrScheduler.Tests;

/// <summary>A simulated market on a small grid, on real PostgreSQL and Hangfire, that a test moves through time.</summary>
internal sealed class TestMarket(IHost host, MarketDatabase database) : IAsyncDisposable
{
    public static readonly ProcessId March = ProcessId.Monthly(2027, 3);
    public static readonly Decision Decision = new("operator", "a test");

    // Most tests start alike, and copying a database is much quicker than making it.
    private static readonly Lazy<Task<string>> UsualMarket = new(() =>
        Task.Run(async () =>
        {
            var template = await SetUpAsync(Small(March));
            await TestPostgres.QueryAsync(
                template,
                "select count(pg_terminate_backend(pid)) from pg_stat_activity "
                    + "where datname = current_database() and pid <> pg_backend_pid()"
            );
            return template;
        })
    );

    public IServiceProvider Services => host.Services;

    public MarketDatabase Database => database;

    public Instant Now => Services.GetRequiredService<IClock>().GetCurrentInstant();

    public SimulatedTime Time => Services.GetRequiredService<SimulatedTime>();

    public static Scenario Small(params ProcessId[] processes) =>
        Scenario.Generated(processes, seed: 1, buses: 24) with
        {
            Bids = 40,
        };

    /// <param name="node">Makes the host, where the test needs more than a headless worker.</param>
    public static async Task<TestMarket> StartAsync(Scenario? scenario = null, Func<MarketDatabase, IHost>? node = null)
    {
        var database = Simulated(
            scenario is null
                ? await TestPostgres.NewDatabaseAsync(copyOf: await UsualMarket.Value)
                : await SetUpAsync(scenario)
        );
        var host = node?.Invoke(database) ?? Nodes.Headless(database, worker: true, LogEventLevel.Fatal);
        await host.StartAsync();
        return new TestMarket(host, database);
    }

    public static InputFile Csv(string text, string name = "upload.csv") => new(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Each call has a scope of its own, as each request does.</summary>
    public async Task<TResult> UseAsync<T, TResult>(Func<T, Task<TResult>> use)
        where T : notnull
    {
        await using var scope = Services.CreateAsyncScope();
        return await use(scope.ServiceProvider.GetRequiredService<T>());
    }

    public async Task UseAsync<T>(Func<T, Task> use)
        where T : notnull
    {
        await using var scope = Services.CreateAsyncScope();
        await use(scope.ServiceProvider.GetRequiredService<T>());
    }

    public Task<List<T>> RowsAsync<T>()
        where T : class => UseAsync((CrrDb db) => db.Set<T>().AsNoTracking().ToListAsync());

    public Task<Step> StepAsync(string id) =>
        UseAsync((CrrDb db) => db.Set<Step>().AsNoTracking().SingleAsync(step => step.Id == id));

    /// <summary>Runs up to a step's time and no further: in a window that has just opened, nobody has submitted yet.</summary>
    public async Task<Step> RunToAsync(string stepId)
    {
        var due = (await StepAsync(stepId)).DueAt;
        using var timeLimit = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        var stuck = await Time.RunAsync(due, timeLimit.Token);
        Assert.True(Now >= due, string.Join('\n', stuck.Select(step => $"{step.Id}: {step.Outcome}")));
        return await StepAsync(stepId);
    }

    public async Task RunToEndAsync()
    {
        using var timeLimit = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        Assert.Empty((await Time.RunAsync(until: null, timeLimit.Token)).Select(step => $"{step.Id}: {step.Outcome}"));
    }

    /// <summary>Puts CRRs into the ledger without a market.</summary>
    public Task IssueAsync(params Crr[] crrs) =>
        UseAsync(
            (IServiceProvider services) =>
                services
                    .GetRequiredService<CrrDb>()
                    .WithMarketLockAsync(() =>
                        services.GetRequiredService<CrrLedger>().IssueAsync($"TEST_{crrs[0].Id}", crrs, Decision.Actor)
                    )
        );

    /// <summary>Sets the clock as an outage would: nothing runs and nobody acts in between.</summary>
    public Task JumpToAsync(Instant moment) =>
        UseAsync(
            (CrrDb db) =>
                db.Set<MarketState>().ExecuteUpdateAsync(set => set.SetProperty(state => state.SimulatedNow, moment))
        );

    /// <summary>Waits for something that another thread or process is about to bring about.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var timeLimit = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!await condition())
            await Task.Delay(50, timeLimit.Token);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }

    private static MarketDatabase Simulated(string connectionString) =>
        new(connectionString, MarketMode.Simulated, TestPostgres.NewDataFolder());

    private static async Task<string> SetUpAsync(Scenario scenario)
    {
        var connectionString = await TestPostgres.NewDatabaseAsync();
        await Schema.PrepareAsync(connectionString, MarketMode.Simulated, scenario.Start);
        using var host = Nodes.Headless(Simulated(connectionString), worker: false, LogEventLevel.Fatal);
        await host.Services.GetRequiredService<Rehearsal>().SetUpAsync(scenario);
        return connectionString;
    }
}
