using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Import;

internal static class ImportServices
{
    public static IServiceCollection AddImport(this IServiceCollection services) =>
        services
            .AddTransient<MarketImport>()
            .AddScoped<MarketExport>()
            .AddScoped<LoadHistory>()
            .AddScoped<MigrationHistory>()
            .AddScoped<RetirementHistory>();
}
