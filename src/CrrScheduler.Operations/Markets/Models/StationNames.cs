using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Models;

/// <summary>Finds the network whose station names go beside a branch. Buses may be renumbered from one model to the next.</summary>
internal sealed class StationNames(CrrDb db, ReleasedModels released, MarketInputs inputs)
{
    /// <summary>The network that the process's markets clear on, or the base model's until that is released.</summary>
    public async Task<Network> OfAsync(ProcessId process)
    {
        var version = ReleasedModels.VersionWithOutages(process);
        return await db.Set<Release>().AnyAsync(release => release.Process == process && release.Version == version)
            ? (await released.ForAsync(process)).Network
            : await OfBaseModelAsync();
    }

    public async Task<Network> OfBaseModelAsync() =>
        await inputs.CurrentAsync(InputKind.NetworkModel) is null ? new([], []) : (await inputs.ModelAsync()).Network;
}
