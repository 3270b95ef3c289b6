using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;

namespace CrrScheduler.Simulation;

/// <summary>The simulated participants of this database.</summary>
internal sealed class SimulationState(CrrDb db, FileStore files, IMemoryCache cache)
{
    /// <summary>The actor of what they do, in the audit log.</summary>
    public const string Actor = "simulation";

    /// <summary>CRRs from before the simulation begins, which enter the ledger as an import does.</summary>
    public static LedgerChange History(string cause, IEnumerable<Crr> crrs) =>
        new(cause, [.. crrs], Actor) { Accepts = new Decision(Actor, "Simulated history") };

    public Task<SimulationRecord> RecordAsync() => db.Set<SimulationRecord>().AsNoTracking().SingleAsync();

    public async Task<SimulatedParticipants> ParticipantsAsync()
    {
        var record = await RecordAsync();
        return (
            await cache.GetOrCreateAsync(record, async _ => new SimulatedParticipants(
                record.Seed,
                await files.ReadAsync(record.Model, ModelFiles.Read)
            ))
        )!;
    }

    /// <summary>The ids of those whom the operator has not since taken off the register.</summary>
    public async Task<List<string>> StillTakingPartAsync(IEnumerable<SimulatedParticipant> simulated)
    {
        var registered = await db.Set<Participant>()
            .Where(each => each.Registered)
            .Select(each => each.Id)
            .ToListAsync();
        return [.. simulated.Select(member => member.Id).Intersect(registered)];
    }
}
