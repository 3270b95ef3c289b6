using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CrrScheduler.Operations.Workflow.Windows;

/// <summary>Keeps <see cref="Uptime"/> from the moment that a web node listens until it begins to stop.</summary>
internal sealed class UptimeRecorder(
    IServiceScopeFactory scopes,
    IHostApplicationLifetime lifetime,
    ILogger<UptimeRecorder> logger
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Uptime.HeartbeatInterval.ToTimeSpan());
        var failed = false;
        while (await timer.WaitForNextTickAsync(stoppingToken) && !lifetime.ApplicationStopping.IsCancellationRequested)
        {
            if (!lifetime.ApplicationStarted.IsCancellationRequested)
                continue;
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                await scope.ServiceProvider.GetRequiredService<Uptime>().RecordHeartbeatAsync(failed, stoppingToken);
                failed = false;
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                failed = true;
                logger.LogWarning("This node cannot take submissions: {Cause}", fault.GetBaseException().Message);
            }
        }
    }
}
