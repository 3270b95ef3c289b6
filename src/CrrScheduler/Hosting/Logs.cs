using System.Globalization;
using CrrScheduler.Market;
using Serilog;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace CrrScheduler.Hosting;

internal static class Logs
{
    private const string Line = "{Timestamp:HH:mm:ss} {Level:u3} {Message:lj}{NewLine}{Exception}";

    /// <summary>Logs go to standard error. The <c>Serilog</c> section of the configuration overrides the levels.</summary>
    public static void AddLogs(this IHostApplicationBuilder builder, LogEventLevel level)
    {
        ITextFormatter format = builder.Configuration["Logs:Format"]?.ToLowerInvariant() switch
        {
            null or "" or "text" => new MessageTemplateTextFormatter(Line, CultureInfo.InvariantCulture),
            "json" => new RenderedCompactJsonFormatter(),
            var other => throw new BadInputException("Logs__Format", $"expected text or json, not '{other}'"),
        };
        builder.Services.AddSerilog(
            log =>
                log.MinimumLevel.Is(level)
                    .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
                    // A failed query or job surfaces as its step's fault; these would say it again with a stack trace.
                    .MinimumLevel.Override("Microsoft.EntityFrameworkCore", LogEventLevel.Fatal)
                    .MinimumLevel.Override("Hangfire", LogEventLevel.Fatal)
                    .ReadFrom.Configuration(builder.Configuration)
                    .Enrich.FromLogContext()
                    .Enrich.WithProperty("Node", $"{Environment.MachineName}:{Environment.ProcessId}")
                    .WriteTo.Console(format, standardErrorFromLevel: LogEventLevel.Verbose),
            preserveStaticLogger: true
        );
    }
}
