using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>The load that an operator moves between two LSEs in one migration, by season and time of use.</summary>
internal sealed record EnteredMove(
    ProcessId Process,
    string Udc,
    string From,
    string To,
    IReadOnlyList<LoadMove> Load,
    string EnteredBy,
    string Reason
);

internal sealed class EnteredMoveTable : IEntityTypeConfiguration<EnteredMove>
{
    public void Configure(EntityTypeBuilder<EnteredMove> builder)
    {
        builder
            .ToTable("entered_moves")
            .HasKey(move => new
            {
                move.Process,
                move.Udc,
                move.From,
                move.To,
            });
        builder.Property(move => move.Load).AsJson();
    }
}
