using CrrScheduler.Calendar.Processes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>An annual or monthly process whose steps have been planned.</summary>
internal sealed record MarketProcess(ProcessId Id, Instant PlannedAt);

internal sealed class ProcessTable : IEntityTypeConfiguration<MarketProcess>
{
    public void Configure(EntityTypeBuilder<MarketProcess> builder) =>
        builder.ToTable("processes").HasKey(process => process.Id);
}
