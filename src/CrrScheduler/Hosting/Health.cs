using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Hangfire;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using NodaTime;

namespace CrrScheduler.Hosting;

/// <summary>Healthy when the database answers and each queue has a job server that was lately heard from.</summary>
/// <param name="counts">Which job servers count, by name; null where none is needed.</param>
internal sealed class JobServerCheck(JobStorage storage, Func<string, bool>? counts) : IHealthCheck
{
    private static readonly Duration Lately = Duration.FromSeconds(30);

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(Trouble() is { } trouble ? HealthCheckResult.Unhealthy(trouble) : HealthCheckResult.Healthy());

    private string? Trouble()
    {
        try
        {
            var since = (MarketClock.Real.GetCurrentInstant() - Lately).ToDateTimeUtc();
            var served = storage
                .GetMonitoringApi()
                .Servers()
                .Where(server => counts?.Invoke(server.Name) == true && server.Heartbeat?.ToUniversalTime() >= since)
                .SelectMany(server => server.Queues);
            string[] needed = counts is null ? [] : [StepJobs.StepQueue, StepJobs.ClearingQueue];
            return needed.Except(served).FirstOrDefault() is { } queue
                ? $"No worker serves the queue '{queue}'."
                : null;
        }
        catch (Exception fault) when (TransientFault.Is(fault))
        {
            return $"The database does not answer: {fault.Message}";
        }
    }
}

/// <summary>
/// <c>/healthz</c> says whether the market is running. <c>/healthz/node</c> speaks for this node alone, so that a load
/// balancer keeps sending submissions to a web node while the workers are down.
/// </summary>
internal static class Health
{
    private const string Market = "market";
    private const string Node = "node";

    public static void AddHealth(this IServiceCollection services, bool worker)
    {
        // Hangfire names a server machine:process:guid. A worker must not look well on the strength of another.
        Func<string, bool>? own = worker ? IsOwn : null;
        services.AddHealthChecks().Add(Check(Market, own ?? (_ => true))).Add(Check(Node, own));

        static HealthCheckRegistration Check(string name, Func<string, bool>? counts) =>
            new(name, provider => new JobServerCheck(provider.GetRequiredService<JobStorage>(), counts), null, null);
    }

    public static RouteGroupBuilder MapHealth(this WebApplication app)
    {
        var routes = app.MapGroup("/healthz");
        routes.MapHealthChecks("", new() { Predicate = check => check.Name == Market });
        routes.MapHealthChecks("/node", new() { Predicate = check => check.Name == Node });
        return routes;
    }

    private static bool IsOwn(string server) =>
        server.StartsWith($"{Environment.MachineName}-", StringComparison.OrdinalIgnoreCase)
        && server.Contains($":{Environment.ProcessId}:", StringComparison.Ordinal);
}
