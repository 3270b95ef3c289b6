using CrrScheduler.Operations.Reports;
using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Settlement;

internal static class SettlementServices
{
    public static IServiceCollection AddSettlement(this IServiceCollection services) =>
        services
            .AddScoped<SettlementInputs>()
            .AddScoped<Reckoning>()
            .AddScoped<StatementIssuer>()
            .AddScoped<StatementBook>()
            .AddScoped<WheelingRefunds>()
            .AddScoped<AllocationReports>()
            .AddStep<SettlementStep>();
}
