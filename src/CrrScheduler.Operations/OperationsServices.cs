using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Credit;
using CrrScheduler.Operations.Eligibility;
using CrrScheduler.Operations.GridChanges;
using CrrScheduler.Operations.Import;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.LoadMigration;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Portfolios;
using CrrScheduler.Operations.Prices;
using CrrScheduler.Operations.Releases;
using CrrScheduler.Operations.Scheduling;
using CrrScheduler.Operations.SetAsides;
using CrrScheduler.Operations.Settlement;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Time;
using CrrScheduler.Operations.Windows;
using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace CrrScheduler.Operations;

internal static class OperationsServices
{
    /// <summary>Everything that reads or changes the market. Steps run only on a node that also has <c>AddWorker</c>.</summary>
    public static IServiceCollection AddOperations(
        this IServiceCollection services,
        string connectionString,
        MarketMode mode
    )
    {
        var clock = new MarketClock(mode, CrrDb.Tuned(connectionString));
        services.AddSingleton(clock).AddSingleton<IClock>(clock).AddMemoryCache();
        services.AddDbContext<CrrDb>(options => CrrDb.Configure(options, connectionString));
        services.AddScoped<FileStore>().AddScoped<AuditLog>().AddScoped<Outbox>().AddScoped<CrrLedger>();
        services.AddWorkflow(connectionString);
        services.AddScheduling();

        services.AddScoped<MarketInputs>().AddScoped<Roster>();
        services.AddPrices().AddSettlement();
        services.AddScoped<MarketWindows>().AddStep<WindowStep>();
        services.AddScoped<ReleasedModels>().AddScoped<OutageReview>().AddStep<ReleaseStep>();
        services.AddEligibility();
        services.AddScoped<OrderBook>().AddScoped<PortfolioCheck>().AddScoped<PortfolioDesk>();
        services
            .AddScoped<MarketCases>()
            .AddScoped<ClearedMarkets>()
            .AddScoped<ResultReview>()
            .AddStep<ClearingStep>()
            .AddStep<ResultsStep>();
        services.AddStep<SetAsideStep>();
        services.AddCreditAndTrades();
        services.AddLoadMigration().AddImport();
        services.AddGridChanges();
        services.AddStudies();
        return services;
    }
}
