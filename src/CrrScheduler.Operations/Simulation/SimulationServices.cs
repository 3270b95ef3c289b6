using CrrScheduler.Operations.Demonstration;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Simulation;

internal static class SimulationServices
{
    /// <summary>For a simulated database only.</summary>
    public static IServiceCollection AddSimulation(this IServiceCollection services)
    {
        services.AddSingleton<SimulatedTime>().AddSingleton<Rehearsal>().AddDemo();
        services.AddScoped<SimulatedWorld>().AddScoped<SimulationSetUp>();
        services.AddScoped<SimulatedPrices>().AddScoped<SimulatedConstraints>();
        services.AddScoped<ISimulatedActor, SimulatedUdcs>();
        services.AddScoped<ISimulatedActor, SimulatedForecasters>().AddScoped<ISimulatedActor, SimulatedPortfolios>();
        services.AddScoped<ISimulatedHistory, SimulatedAwards>();
        services
            .AddScoped<SimulatedTrading>()
            .AddScoped<SimulatedCollateral>()
            .AddScoped<ISimulatedHistory, SimulatedCollateral>();
        return services;
    }
}
