using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.GridChanges;

internal static class GridChangeServices
{
    public static void AddGridChanges(this IServiceCollection services) =>
        services.AddScoped<MerchantDesk>().AddScoped<RetirementDesk>().AddStep<GridChangesStep>();
}
