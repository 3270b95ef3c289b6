using System.Diagnostics.Metrics;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace CrrScheduler.Hosting;

/// <summary>
/// Sends metrics to an OpenTelemetry collector, where the standard variables name one. Otherwise nothing is sent.
/// </summary>
internal static class Telemetry
{
    private const string Endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT";

    public static void AddTelemetry(this IHostApplicationBuilder builder)
    {
        var endpoint = builder.Configuration[Endpoint];
        if (string.IsNullOrWhiteSpace(endpoint))
            return;
        // The exporter would pass over a bad address, and send to its own default.
        if (!Uri.TryCreate(endpoint, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw new BadInputException(Endpoint, "expected an address such as http://collector:4317");

        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource
                .AddService("crr", serviceInstanceId: $"{Environment.MachineName}:{Environment.ProcessId}")
                .AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics
                .AddMeter(WorkflowMetrics.MeterName, "Microsoft.AspNetCore.Hosting")
                .AddInstrumentation(Gauges)
                .AddOtlpExporter());
    }

    /// <summary>Read from the tables, so that any node reports them, even when no worker is left.</summary>
    private static Meter Gauges(IServiceProvider services)
    {
        var meter = services.GetRequiredService<IMeterFactory>().Create(WorkflowMetrics.MeterName);
        Gauge("crr.steps.stuck", "{step}", "Steps that have failed or are held.",
            db => Steps(db).Count(step => step.State == StepState.Failed || step.State == StepState.Held));
        Gauge("crr.steps.overdue", "s", "How long the oldest unfinished step has been due.",
            db => Since(Steps(db).Where(step => step.State != StepState.Succeeded).Min(step => (Instant?)step.DueAt)));
        return meter;

        static IQueryable<Step> Steps(CrrDb db) => db.Set<Step>().AsNoTracking();

        double Since(Instant? moment) =>
            Math.Max(0, (services.GetRequiredService<IClock>().GetCurrentInstant() - moment)?.TotalSeconds ?? 0);

        void Gauge(string name, string unit, string description, Func<CrrDb, double> read) =>
            meter.CreateObservableGauge(name, () =>
            {
                using var scope = services.CreateScope();
                return read(scope.ServiceProvider.GetRequiredService<CrrDb>());
            }, unit, description);
    }
}
