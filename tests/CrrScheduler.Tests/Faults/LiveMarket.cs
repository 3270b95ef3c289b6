using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using NodaTime;

namespace CrrScheduler.Tests.Faults;

/// <summary>
/// Gives a test a market on the real clock without waiting weeks: it is simulated up to a step, and then
/// relabelled.
/// </summary>
internal static class LiveMarket
{
    /// <summary>
    /// A live market in which the step was done just now. It has no worker and no web node until the test starts one.
    /// </summary>
    public static async Task<TestMarket> AfterAsync(string stepId)
    {
        await using var past = await TestMarket.StartAtAsync(stepId, node: TestMarket.NoWorker);
        return await GoLiveAsync(past);
    }

    public static async Task<TestMarket> GoLiveAsync(this TestMarket past)
    {
        await past.Services.GetRequiredService<IHost>().StopAsync();
        await past.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(await inputs.SettingsAsync() with { PlanAheadDays = 1 }, "test")
        );
        var ahead = MarketClock.Real.GetCurrentInstant() - past.Now;
        await past.ShiftAsync(ahead);
        // Planned "in two days", so that no process of today's calendar joins it.
        await Sql.ValueAsync(
            past.Database.ConnectionString,
            """
            UPDATE market_state SET mode = 'Live', simulated_now = NULL;
            UPDATE processes SET planned_at = now() + interval '2 days';
            """
        );

        var live = await TestMarket.ConnectAsync(past.Database.ConnectionString, MarketMode.Live, TestMarket.NoWorker);
        live.OwnsDatabase = past.OwnsDatabase;
        past.OwnsDatabase = false;
        return live;
    }

    /// <summary>Moves every step. Moving them back is as if that much time had passed with nothing running.</summary>
    public static Task ShiftAsync(this TestMarket market, Duration by) =>
        market.UseAsync(
            (CrrDb db) =>
                db.Database.ExecuteSqlAsync(
                    $"""
                    UPDATE steps SET planned_at = planned_at + {by}, due_at = due_at + {by},
                        started_at = started_at + {by}, finished_at = finished_at + {by};
                    UPDATE step_attempts SET started_at = started_at + {by}, finished_at = finished_at + {by};
                    """
                )
        );

    /// <summary>
    /// Brings forward every step that is due together with this one, as a window's clearings are with its close.
    /// </summary>
    public static async Task<Instant> DueInAsync(this TestMarket market, string stepId, double seconds)
    {
        var was = (await market.StepAsync(stepId)).DueAt;
        // Under the market's lock, so that no submission meets the old time after the new one has passed.
        return await market.UseAsync(
            (CrrDb db) =>
                db.WithMarketLockAsync(async () =>
                {
                    var due = market.Now + Duration.FromMilliseconds((long)(seconds * 1000));
                    await db.Set<Step>()
                        .Where(step => step.DueAt == was)
                        .ExecuteUpdateAsync(set => set.SetProperty(step => step.DueAt, due));
                    return due;
                })
        );
    }

    /// <summary>In a simulated market with no worker: goes to a step's time, and leaves its job waiting in the queue.</summary>
    public static async Task<Step> QueueAsync(this TestMarket market, string stepId)
    {
        await market.JumpToAsync((await market.StepAsync(stepId)).DueAt);
        await market.UseAsync((Dispatcher dispatcher) => dispatcher.DispatchAsync());
        var step = await market.StepAsync(stepId);
        Assert.Equal(StepState.Queued, step.State);
        return step;
    }

    /// <summary>Starts a worker in this process.</summary>
    public static async Task<TestMarket> StartWorkerAsync(this TestMarket market) =>
        await TestMarket.ConnectAsync(market.Database.ConnectionString, market.Database.Mode);

    /// <summary>Waits until the step has succeeded, failed or been held.</summary>
    public static async Task<Step> EndOfAsync(this TestMarket market, string stepId)
    {
        await TestMarket.UntilAsync(async () => (await market.StepAsync(stepId)).State >= StepState.Succeeded);
        return await market.StepAsync(stepId);
    }
}
