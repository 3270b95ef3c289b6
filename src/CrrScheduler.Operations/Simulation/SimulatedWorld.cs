using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.Extensions.Caching.Memory;

namespace CrrScheduler.Operations.Simulation;

/// <summary>What a simulated database was set up with, so that it resumes as the same simulation.</summary>
/// <param name="Model">The stored folder of the grid that the cast was drawn on.</param>
/// <param name="Fingerprint">A hash of the rest of the scenario.</param>
internal sealed record SimulationRecord(int Seed, int Bids, string Model, string Fingerprint);

/// <summary>The simulated participants of this database.</summary>
internal sealed class SimulatedWorld(CrrDb db, FileStore files, IMemoryCache cache)
{
    /// <summary>The actor of what they do, in the audit log.</summary>
    public const string Actor = "simulation";

    public Task<SimulationRecord> RecordAsync() => db.Set<SimulationRecord>().AsNoTracking().SingleAsync();

    public async Task<Cast> CastAsync()
    {
        var record = await RecordAsync();
        return (
            await cache.GetOrCreateAsync(record, async _ => new Cast(
                record.Seed,
                await files.ReadAsync(record.Model, ModelFiles.Read)
            ))
        )!;
    }

    /// <summary>The ids of those whom the operator has not since taken off the register.</summary>
    public async Task<List<string>> StillTakingPartAsync(IEnumerable<SimulatedParticipant> cast)
    {
        var registered = await db.Set<Participant>()
            .Where(each => each.Registered)
            .Select(each => each.Id)
            .ToListAsync();
        return [.. cast.Select(member => member.Id).Intersect(registered)];
    }
}

internal sealed class SimulationTable : IEntityTypeConfiguration<SimulationRecord>
{
    public void Configure(EntityTypeBuilder<SimulationRecord> builder) =>
        builder.ToTable("simulation").HasKey(record => record.Fingerprint);
}
