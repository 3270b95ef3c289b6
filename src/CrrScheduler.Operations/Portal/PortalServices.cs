using CrrScheduler.Operations.Windows;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Portal;

internal static class PortalServices
{
    /// <summary>What participants and the public see of the market, on a page or through the API.</summary>
    public static IServiceCollection AddPortal(this IServiceCollection services) =>
        services
            .AddScoped<MarketEvents>()
            .AddScoped<OwnWindows>()
            .AddScoped<OwnLimits>()
            .AddScoped<OwnPortfolios>()
            .AddScoped<PortfolioEditor>()
            .AddScoped<OwnLoad>()
            .AddScoped<OwnAwards>()
            .AddScoped<ModelDownloads>()
            .AddScoped<PublicResults>();
}
