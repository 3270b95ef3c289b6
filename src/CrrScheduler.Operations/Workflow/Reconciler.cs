using System.Diagnostics;
using CrrScheduler.Operations.Time;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Keeps Hangfire in line with the tables, on every worker node: plans processes ahead and dispatches due steps.</summary>
internal sealed class Reconciler(IServiceScopeFactory scopes, MarketClock clock, WorkflowSignal signal, ILogger<Reconciler> logger)
    : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan PlanEvery = TimeSpan.FromMinutes(1);

    private Stopwatch? _sincePlanning;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var pause = LookEvery;
            try
            {
                if (await ReconcileAsync() is { } untilDue && untilDue < pause)
                    pause = TimeSpan.FromMilliseconds(Math.Max(1, untilDue.TotalMilliseconds));
            }
            catch (Exception fault)
            {
                // Whatever went wrong, stopping would lose steps: the next pass starts from the tables again.
                logger.LogWarning("The reconciler will try again: {Cause}", fault.GetBaseException().Message);
            }

            await signal.PauseAsync(pause, stoppingToken);
        }
    }

    private async Task<TimeSpan?> ReconcileAsync()
    {
        await using var scope = scopes.CreateAsyncScope();
        // A simulation plans the processes that it is asked for.
        if (!clock.IsSimulated && !(_sincePlanning?.Elapsed < PlanEvery))
        {
            _sincePlanning = Stopwatch.StartNew();
            await scope.ServiceProvider.GetRequiredService<Planner>().PlanAheadAsync();
        }

        return (await scope.ServiceProvider.GetRequiredService<Dispatcher>().DispatchAsync())?.ToTimeSpan();
    }
}
