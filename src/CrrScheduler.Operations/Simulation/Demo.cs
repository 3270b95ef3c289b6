using CrrScheduler.Calendar.Processes;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace CrrScheduler.Operations.Simulation;

/// <summary>A simulated market with a past, stopped while a window is open.</summary>
public sealed class Demo(Rehearsal rehearsal, SimulatedTime time, IServiceScopeFactory scopes)
{
    private static readonly ProcessId Current = ProcessId.Monthly(2027, 3);

    public static Scenario Scenario => Scenario.Generated([ProcessId.Monthly(2027, 2), Current, Current.Next]);

    public async Task PrepareAsync(CancellationToken cancel)
    {
        var scenario = Scenario;
        await rehearsal.SetUpAsync(scenario);
        await time.RunAsync(scenario.Calendar.Plan(Current).Single(step => step.Name == Steps.AuctionWindow).Start + Duration.FromHours(2), cancel);
        await using var scope = scopes.CreateAsyncScope();
        await scope.ServiceProvider.GetRequiredService<SimulatedTrading>().StageAsync();
    }
}
