using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;

namespace CrrScheduler.Simulation;

/// <summary>Simulated participants of one kind. They are asked again and again, and must submit only what is missing.</summary>
internal interface ISimulatedActor
{
    Task ActAsync(Window window, CancellationToken cancel);
}

/// <summary>Something that an operator would bring in from outside. It must supply only what is missing.</summary>
internal interface ISimulatedInput
{
    /// <param name="until">Where the clock is about to stop.</param>
    Task SupplyAsync(Instant until);
}

/// <summary>Something that a scenario's processes need to have happened before they begin.</summary>
internal interface ISimulatedHistory
{
    Task WriteAsync(Scenario scenario, SimulatedParticipants simulated);
}
