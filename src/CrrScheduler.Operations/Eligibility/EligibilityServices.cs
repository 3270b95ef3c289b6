using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Load;
using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Eligibility;

internal static class EligibilityServices
{
    public static IServiceCollection AddEligibility(this IServiceCollection services) =>
        services
            .AddScoped<LoadDesk>()
            .AddScoped<CommissionCheck>()
            .AddScoped<SpecialCases>()
            .AddScoped<VerifiedSources>()
            .AddScoped<TierLimits>()
            .AddScoped<RenewalDesk>()
            .AddScoped<Wheeling>()
            .AddScoped<HoldingsRegister>()
            .AddStep<EligibilityStep>()
            .AddStep<ExistingRightsStep>();
}
