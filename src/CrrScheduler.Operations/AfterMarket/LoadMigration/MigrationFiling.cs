using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.LoadMigration;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>One version of a UDC's files for a month's migration, and its receipt. The latest version counts.</summary>
/// <param name="Folder">The SHA-256 of the three files as they were understood, and their key in the store.</param>
/// <param name="CustomersMoved">In the transfers that count, before any netting.</param>
/// <param name="RatesFrom">The process whose filing brought the rates.</param>
internal sealed record MigrationFiling(
    ProcessId Process,
    string Udc,
    int Version,
    string Folder,
    long CustomersMoved,
    ProcessId RatesFrom,
    string[] Remarks,
    string SubmittedBy,
    Instant At
);

/// <summary>An operator's leave for a UDC to file after the window, until the migration has run.</summary>
internal sealed record LateFiling(ProcessId Process, string Udc, string AllowedBy);

/// <summary>A transfer that a migration counted or saw cancelled, so that no later one counts it again.</summary>
internal sealed record KnownTransfer(
    string Udc,
    string Id,
    bool IsCancelled,
    string Class,
    string From,
    string To,
    int Customers
)
{
    public CustomerTransfer Transfer => new(Udc, Class, From, To, Customers, Id, IsCancelled);

    public static KnownTransfer Of(CustomerTransfer learnt) =>
        new(
            learnt.Udc,
            learnt.Id!.ToUpperInvariant(),
            learnt.IsCancelled,
            learnt.Class,
            learnt.From,
            learnt.To,
            learnt.Customers
        );
}

internal sealed class FilingTables
    : IEntityTypeConfiguration<MigrationFiling>,
        IEntityTypeConfiguration<LateFiling>,
        IEntityTypeConfiguration<KnownTransfer>
{
    public void Configure(EntityTypeBuilder<MigrationFiling> builder) =>
        builder
            .ToTable("migration_filings")
            .HasKey(filing => new
            {
                filing.Process,
                filing.Udc,
                filing.Version,
            });

    public void Configure(EntityTypeBuilder<LateFiling> builder) =>
        builder.ToTable("late_filings").HasKey(leave => new { leave.Process, leave.Udc });

    public void Configure(EntityTypeBuilder<KnownTransfer> builder) =>
        builder
            .ToTable("known_transfers")
            .HasKey(known => new
            {
                known.Udc,
                known.Id,
                known.IsCancelled,
            });
}
