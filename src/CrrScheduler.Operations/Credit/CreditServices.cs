using CrrScheduler.Operations.Trades;
using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Credit;

internal static class CreditServices
{
    public static IServiceCollection AddCreditAndTrades(this IServiceCollection services) =>
        services
            .AddScoped<PostedMargins>()
            .AddStep<MarginStep>()
            .AddScoped<StandingBids>()
            .AddScoped<CreditBook>()
            .AddScoped<CreditCalls>()
            .AddScoped<AuctionProceeds>()
            .AddScoped<CreditReview>()
            .AddScoped<CreditDesk>()
            .AddScoped<Lots>()
            .AddScoped<BulletinBoard>()
            .AddScoped<TradeDesk>();
}
