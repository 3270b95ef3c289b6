using CrrScheduler.Operations.Time;
using Hangfire;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using NodaTime;

namespace CrrScheduler.Web;

/// <summary>Healthy when the database answers and a job server has lately been heard from.</summary>
internal sealed class MarketHealth(JobStorage storage) : IHealthCheck
{
    private static readonly Duration Lately = Duration.FromSeconds(30);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var since = (MarketClock.Real.GetCurrentInstant() - Lately).ToDateTimeUtc();
        return Task.FromResult(storage.GetMonitoringApi().Servers().Any(server => server.Heartbeat?.ToUniversalTime() >= since)
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Unhealthy("No job server is running."));
    }
}
