using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Import;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Simulation.Exports;

/// <summary>Fills an empty simulated database from a real market's export, by the operator's own import.</summary>
internal sealed class ExportSetUp(CrrDb db, FileStore files, MarketInputs inputs, MarketImport import, Planner planner)
{
    /// <summary>Does nothing where the database already holds this rehearsal.</summary>
    public Task SetUpAsync(ExportedMarket market) =>
        db.WithMarketLockAsync(async () =>
        {
            if (await db.Set<SimulationRecord>().SingleOrDefaultAsync() is { } existing)
            {
                if (
                    (existing.Fingerprint, existing.Seed, existing.Bids)
                    != (market.Fingerprint, market.Seed, market.Bids)
                )
                    throw new BadInputException(
                        "--data",
                        "it holds another simulation; resume with the same export and options, or give another folder"
                    );
                return;
            }
            await db.AllowLongWorkAsync();
            await import.RunAsync(market.Folder, isDryRun: false, SimulationState.Actor);
            // Every hold that an operator would meet must show, but for the approval of results.
            await inputs.SetSettingsAsync(
                new OperatingSettings { AutomaticApproval = true, Unattended = false },
                SimulationState.Actor
            );
            db.Add(
                new SimulationRecord(
                    market.Seed,
                    market.Bids,
                    await files.PutAsync(ModelFiles.Write(await inputs.ModelAsync())),
                    market.Fingerprint
                )
            );
            foreach (var process in market.Processes)
                await planner.PlanAsync(process);
        });
}
