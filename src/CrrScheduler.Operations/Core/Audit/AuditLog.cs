using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Audit;

/// <summary>Who did what, and why. An entry commits with the change that it describes.</summary>
internal sealed class AuditLog(CrrDb db, IClock clock)
{
    /// <summary>The actor of what no person did.</summary>
    public const string System = "system";

    public void Record(string actor, string action, string subject, string detail = "") =>
        db.Add(new AuditEntry(clock.GetCurrentInstant(), actor, action, subject, detail));
}

internal sealed record AuditEntry(Instant At, string Actor, string Action, string Subject, string Detail)
{
    public long Id { get; init; }
}

internal sealed class AuditTable : IEntityTypeConfiguration<AuditEntry>
{
    public void Configure(EntityTypeBuilder<AuditEntry> builder) =>
        builder.ToTable("audit_log").HasIndex(entry => entry.Subject);
}
