using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Time;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Keeps Hangfire in line with the tables, on every worker node: plans ahead, raises alerts and dispatches.</summary>
internal sealed class Reconciler(
    IServiceScopeFactory scopes,
    MarketClock clock,
    WorkflowSignal signal,
    ILogger<Reconciler> logger
) : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan EvictEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PlanEvery = TimeSpan.FromSeconds(30);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            // A simulation plans the processes that it is asked for, and its clock waits for every step.
            clock.IsSimulated
                ? KeepDispatchingAsync(stoppingToken)
                : RunLiveAsync(stoppingToken),
            RepeatAsync<FrozenWorkers>(EvictEvery, frozen => frozen.EvictAsync(), stoppingToken),
            RepeatAsync<StudyBook>(PlanEvery, book => book.RequeueLostAsync(), stoppingToken)
        );

    private async Task RepeatAsync<T>(TimeSpan every, Func<T, Task> work, CancellationToken stoppingToken)
        where T : notnull
    {
        using var timer = new PeriodicTimer(every);
        while (await timer.WaitForNextTickAsync(stoppingToken))
            await scopes.TryAsync(logger, work);
    }

    private async Task RunLiveAsync(CancellationToken stoppingToken)
    {
        // First of all, so that steps missed in an outage are reported before they are made up.
        await PlanAndLookAsync();
        var dispatching = KeepDispatchingAsync(stoppingToken);
        // Beside the dispatching, which must not wait for it.
        while (await Task.WhenAny(dispatching, Task.Delay(PlanEvery, CancellationToken.None)) != dispatching)
            await PlanAndLookAsync();
    }

    private async Task PlanAndLookAsync()
    {
        await scopes.TryAsync<Planner>(logger, planner => planner.PlanAheadAsync());
        await scopes.TryAsync<Lookout>(logger, lookout => lookout.LookAsync());
    }

    private async Task KeepDispatchingAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var pause = LookEvery;
            await scopes.TryAsync<Dispatcher>(logger, async dispatcher =>
            {
                if ((await dispatcher.DispatchAsync())?.ToTimeSpan() is { } untilDue && untilDue < pause)
                    pause = TimeSpan.FromMilliseconds(Math.Max(1, untilDue.TotalMilliseconds));
            });
            await signal.PauseAsync(pause, stoppingToken);
        }
    }
}
