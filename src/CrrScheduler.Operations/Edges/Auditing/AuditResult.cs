using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Auditing;

/// <summary>How one check stands over the whole ledger.</summary>
/// <param name="Breaches">How many nobody has accepted.</param>
internal sealed record CheckResult(LedgerCheck Check, int Breaches, int Accepted, string Detail)
{
    public string State => Breaches == 0 ? "ok" : "breach";
}

/// <summary>One run of the audit.</summary>
/// <param name="Entries">How long the ledger's chain was.</param>
/// <param name="Head">The hash of its last link.</param>
/// <param name="Breaches">Those that nobody had accepted; of a great many, the first of each check.</param>
/// <param name="Token">Names exactly all of them, for accepting them.</param>
internal sealed record AuditResult(
    Instant At,
    string By,
    long Entries,
    string Head,
    IReadOnlyList<CheckResult> Checks,
    IReadOnlyList<Breach> Breaches,
    string Token
)
{
    public long Id { get; init; }

    public bool Passed => Checks.All(check => check.Breaches == 0);
}

internal sealed class AuditResultTable : IEntityTypeConfiguration<AuditResult>
{
    public void Configure(EntityTypeBuilder<AuditResult> builder)
    {
        builder.ToTable("ledger_audits");
        builder.Property(result => result.Checks).AsJson();
        builder.Property(result => result.Breaches).AsJson();
    }
}
