using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Prices;

internal static class PriceServices
{
    public static IServiceCollection AddPrices(this IServiceCollection services) =>
        services.AddScoped<DayAheadPrices>().AddScoped<AuctionPrices>();
}
