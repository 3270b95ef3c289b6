using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Store;

/// <summary>What a simulated database was set up with, so that it resumes as the same simulation.</summary>
/// <param name="Model">The stored folder of the grid that the cast was drawn on.</param>
/// <param name="Fingerprint">A hash of the rest of the scenario.</param>
internal sealed record SimulationRecord(int Seed, int Bids, string Model, string Fingerprint);

internal sealed class SimulationTable : IEntityTypeConfiguration<SimulationRecord>
{
    public void Configure(EntityTypeBuilder<SimulationRecord> builder) =>
        builder.ToTable("simulation").HasKey(record => record.Fingerprint);
}
