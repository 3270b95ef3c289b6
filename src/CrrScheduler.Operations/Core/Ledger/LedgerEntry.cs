using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>One batch of CRRs entering the ledger. A later revision of the same cause replaces it whole.</summary>
/// <param name="Cause">The market, migration, trade or import that issued them.</param>
/// <param name="Reason">Why there is a revision; empty for the first.</param>
internal sealed record Publication(string Cause, int Revision, Instant At, string ApprovedBy, string Reason);

/// <summary>A CRR, with the publication that it came from.</summary>
internal sealed record LedgerEntry(
    string Id,
    string Cause,
    int Revision,
    string Holder,
    string Source,
    string Sink,
    Mw Mw,
    Hedge Hedge,
    TimeOfUse Tou,
    LocalDate FirstDay,
    LocalDate LastDay,
    Origin Origin,
    string? Hub,
    string? HeldFor = null
)
{
    /// <inheritdoc cref="Crr.TouFrom"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? TouFrom { get; init; }

    public Crr Crr =>
        new(Id, Holder, Source, Sink, Mw, Hedge, Tou, new Term(FirstDay, LastDay), Origin)
        {
            Hub = Hub,
            HeldFor = HeldFor,
            TouFrom = TouFrom,
        };
}

/// <summary>Ends a CRR early without touching its row, as when its node retires.</summary>
internal sealed record Ending(string CrrId, string Cause, LocalDate LastDay, Instant At)
{
    /// <summary>Like its rows, a revision's endings replace the earlier ones whole.</summary>
    public int Revision { get; init; } = 1;
}

internal sealed class LedgerTables
    : IEntityTypeConfiguration<Publication>,
        IEntityTypeConfiguration<LedgerEntry>,
        IEntityTypeConfiguration<Ending>
{
    public void Configure(EntityTypeBuilder<Ending> builder) =>
        builder
            .ToTable("endings")
            .HasKey(ending => new
            {
                ending.CrrId,
                ending.Cause,
                ending.Revision,
            });

    public void Configure(EntityTypeBuilder<Publication> builder) =>
        builder.ToTable("publications").HasKey(publication => new { publication.Cause, publication.Revision });

    public void Configure(EntityTypeBuilder<LedgerEntry> builder)
    {
        // The id is a natural key, so the database itself refuses a CRR that is issued twice.
        builder.ToTable("ledger").HasKey(entry => new { entry.Id, entry.Revision });
        builder.HasOne<Publication>().WithMany().HasForeignKey(entry => new { entry.Cause, entry.Revision });
        builder.HasIndex(entry => new { entry.Holder, entry.LastDay });
        builder.HasIndex(entry => entry.LastDay);
    }
}
