using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.LoadMigration;

internal static class MigrationServices
{
    public static IServiceCollection AddLoadMigration(this IServiceCollection services) =>
        services
            .AddScoped<Filings>()
            .AddScoped<MigrationDesk>()
            .AddScoped<MigrationControl>()
            .AddScoped<MigrationStatements>()
            .AddScoped<HeldCrrs>()
            .AddScoped<HeldOffers>()
            // The roster hands held CRRs over, and whatever decides who may hold them may well need the roster.
            .AddScoped(provider => new Lazy<HeldCrrs>(provider.GetRequiredService<HeldCrrs>))
            .AddStep<MigrationStep>();
}
