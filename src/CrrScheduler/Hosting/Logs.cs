using System.Globalization;
using Serilog;
using Serilog.Events;

namespace CrrScheduler.Hosting;

internal static class Logs
{
    private const string Line = "{Timestamp:HH:mm:ss} {Level:u3} {Message:lj}{NewLine}{Exception}";

    /// <summary>Logs go to standard error. The <c>Serilog</c> section of the configuration overrides the levels.</summary>
    public static void AddLogs(this IHostApplicationBuilder builder, LogEventLevel level) => builder.Services.AddSerilog(
        log => log
            .MinimumLevel.Is(level)
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            // A failed query or job surfaces as its step's fault; these would say it again with a stack trace.
            .MinimumLevel.Override("Microsoft.EntityFrameworkCore", LogEventLevel.Fatal)
            .MinimumLevel.Override("Hangfire", LogEventLevel.Fatal)
            .ReadFrom.Configuration(builder.Configuration)
            .Enrich.FromLogContext()
            .WriteTo.Console(outputTemplate: Line, formatProvider: CultureInfo.InvariantCulture, standardErrorFromLevel: LogEventLevel.Verbose),
        preserveStaticLogger: true);
}
