using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Workflow.Windows;

namespace CrrScheduler.Simulation;

/// <summary>Each simulated LSE uploads its hourly forecast, or its history.</summary>
internal sealed class SimulatedForecasters(SimulationState world, MarketInputs inputs, LoadDesk desk) : ISimulatedActor
{
    public async Task ActAsync(Window window, CancellationToken cancel)
    {
        if (window.Name != LoadDesk.WindowOf(window.Process))
            return;
        var simulated = await world.ParticipantsAsync();
        var calendar = await inputs.CalendarAsync();
        foreach (var lse in await world.StillTakingPartAsync(simulated.Lses))
        {
            if (await desk.LatestAsync(window.Process, lse) is not null)
                continue;
            var request = await desk.RequestAsync(window.Process, lse);
            var served = simulated.Loads.Where(load => load.Lse == lse).ToList();
            // The operator may have given it other LAPs, or a status that asks for other series. Those get a part of its load.
            var series = request.Series.Select(name =>
                SimulatedLoad.Of(
                    simulated.Seed,
                    served.Find(load => load.Lap == name) ?? new ServedLoad(lse, name, served[0].PeakMw / 5),
                    calendar,
                    request.Term
                )
            );
            if (request.Series.Count > 0)
                await desk.SubmitAsync(
                    window.Process,
                    lse,
                    [new InputFile("load.csv", LoadFile.Write(series, calendar))],
                    SimulationState.Actor
                );
        }
    }
}
