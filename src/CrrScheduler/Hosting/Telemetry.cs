using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Workflow;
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

        builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource
                    .AddService("crr", serviceInstanceId: $"{Environment.MachineName}:{Environment.ProcessId}")
                    .AddEnvironmentVariableDetector()
            )
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(WorkflowMetrics.MeterName, "Microsoft.AspNetCore.Hosting")
                    .AddInstrumentation(MarketGauges.Create)
                    .AddOtlpExporter()
            );
    }
}
