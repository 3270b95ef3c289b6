using System.Text;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>A publication's place in the ledger's chain of hashes, and what the gate judged it by.</summary>
/// <param name="Hash">Covers the link before it, so a changed row changes every later link.</param>
internal sealed record LedgerLink(long Number, string Cause, int Revision, string Hash)
{
    /// <summary>Who was unregistered or in default then. A revision lists only those of them that gained by it.</summary>
    public string[] Barred { get; init; } = [];

    /// <summary>For a market, the revision of its process's released model.</summary>
    public int? ModelRevision { get; init; }

    /// <summary>For a grid change, the stored model that its CRRs must fit.</summary>
    public string? Model { get; init; }

    public override string ToString() => $"Ledger entry {Number} has the hash {Hash}.";

    /// <summary>
    /// Stored hashes rest on this form, so it never changes. The migration that chained earlier ledgers repeats it in SQL.
    /// </summary>
    /// <param name="previous">Empty for the first link.</param>
    public static string HashOf(
        string previous,
        Publication publication,
        IEnumerable<Crr> crrs,
        IEnumerable<Ending> endings
    )
    {
        var rows = crrs.Select(crr =>
                Hashed(
                    crr.Id,
                    crr.Holder,
                    crr.Source,
                    crr.Sink,
                    crr.Mw.Thousandths,
                    crr.Hedge,
                    $"{crr.Tou}{crr.TouFrom}",
                    Day(crr.Term.Start),
                    Day(crr.Term.End),
                    crr.Origin,
                    crr.Hub,
                    crr.HeldFor
                )
            )
            .Concat(endings.Select(ending => Hashed(ending.CrrId, Day(ending.LastDay))));
        return Hashed(
            previous,
            publication.Cause,
            publication.Revision,
            publication.At.ToUnixTimeTicks() / 10,
            publication.ApprovedBy,
            publication.Reason,
            string.Concat(rows.Order(StringComparer.Ordinal))
        );

        static string Day(LocalDate day) => LocalDatePattern.Iso.Format(day);

        static string Hashed(params object?[] fields) =>
            FileStore.HashOf(Encoding.UTF8.GetBytes(string.Join('\t', fields.Select(field => $"{field}"))));
    }
}

internal sealed class LedgerLinkTable : IEntityTypeConfiguration<LedgerLink>
{
    public void Configure(EntityTypeBuilder<LedgerLink> builder)
    {
        builder.ToTable("ledger_links").HasKey(link => link.Number);
        builder.Property(link => link.Number).ValueGeneratedNever();
        builder.HasIndex(link => new { link.Cause, link.Revision }).IsUnique();
    }
}
