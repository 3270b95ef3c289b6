using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Load;
using CrrScheduler.Operations.Windows;

namespace CrrScheduler.Operations.Simulation;

/// <summary>Each simulated LSE uploads its hourly forecast.</summary>
internal sealed class SimulatedForecasters(SimulatedWorld world, MarketInputs inputs, LoadDesk desk) : ISimulatedActor
{
    public async Task ActAsync(Window window, CancellationToken cancel)
    {
        if (window.Name != Steps.ForecastLoadWindow)
            return;
        var (cast, calendar) = (await world.CastAsync(), await inputs.CalendarAsync());
        foreach (var lse in await world.StillTakingPartAsync(cast.Lses))
        {
            if (await desk.LatestAsync(window.Process, lse) is not null)
                continue;
            var forecast = cast.Loads.Where(load => load.Lse == lse).Select(load => SimulatedLoad.Of(cast.Seed, load, calendar, window.Process.Term));
            await desk.SubmitAsync(window.Process, lse, [new InputFile("forecast.csv", LoadFile.Write(forecast, calendar))], SimulatedWorld.Actor);
        }
    }
}
