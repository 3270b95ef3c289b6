using CrrScheduler.Operations.Core.Time;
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
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan PlanEvery = TimeSpan.FromSeconds(30);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        // A simulation plans the processes that it is asked for, and its clock waits for every step.
        clock.IsSimulated
            ? KeepDispatchingAsync(stoppingToken)
            : RunLiveAsync(stoppingToken);

    private async Task RunLiveAsync(CancellationToken stoppingToken)
    {
        // First of all, so that steps missed in an outage are reported before they are made up.
        await PlanAndCheckAsync();
        var dispatching = KeepDispatchingAsync(stoppingToken);
        // Beside the dispatching, which must not wait for it.
        while (await Task.WhenAny(dispatching, Task.Delay(PlanEvery, CancellationToken.None)) != dispatching)
            await PlanAndCheckAsync();
    }

    private async Task PlanAndCheckAsync()
    {
        await scopes.TryAsync<Planner>(logger, planner => planner.PlanAheadAsync());
        await scopes.TryAsync<IScheduleMonitor>(logger, monitor => monitor.CheckAsync());
    }

    private async Task KeepDispatchingAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var pause = PollInterval;
            await scopes.TryAsync<Dispatcher>(logger, async dispatcher =>
            {
                if ((await dispatcher.DispatchAsync())?.ToTimeSpan() is { } untilDue && untilDue < pause)
                    pause = TimeSpan.FromMilliseconds(Math.Max(1, untilDue.TotalMilliseconds));
            });
            await signal.PauseAsync(pause, stoppingToken);
        }
    }
}

/// <summary>Whatever alerts operators to steps that are late or at risk.</summary>
internal interface IScheduleMonitor
{
    Task CheckAsync();
}
