using System.Text;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>A breach that somebody answers for. It no longer stops a change or fails the audit, unless it gets worse.</summary>
internal sealed record AcceptedBreach(
    LedgerCheck Check,
    string Cause,
    string Subject,
    decimal Amount,
    string Detail,
    string By,
    string Reason,
    Instant At
)
{
    public long Id { get; init; }

    internal Breach Breach => new(Check, Cause, Subject, Amount, Detail);
}

internal sealed class AcceptedBreaches(CrrDb db, AuditLog audit, IClock clock)
{
    /// <summary>Names exactly these findings, so that an override cannot pass to ones that nobody saw.</summary>
    public static string TokenOf(IEnumerable<Breach> breaches) =>
        FileStore.HashOf(
            Encoding.UTF8.GetBytes(
                string.Join('\n', breaches.Select(breach => $"{breach.Check}\t{breach}").Order(StringComparer.Ordinal))
            )
        )[..12];

    /// <summary>The newest first.</summary>
    public IQueryable<AcceptedBreach> All => db.Set<AcceptedBreach>().AsNoTracking().OrderByDescending(each => each.Id);

    public async Task<List<Breach>> UnacceptedAsync(IReadOnlyList<Breach> found)
    {
        if (found.Count == 0)
            return [];

        var causes = found.Select(breach => breach.Cause).Distinct().ToList();
        return Breach.Beyond(
            found,
            (await All.Where(each => causes.Contains(each.Cause)).ToListAsync()).Select(each => each.Breach)
        );
    }

    /// <summary>Call inside a transaction.</summary>
    /// <param name="token">That of the findings which the operator saw, or null where the decision covers whatever is found.</param>
    public async Task AcceptAsync(IReadOnlyList<Breach> breaches, string? token, Decision decision)
    {
        if (token is not null && breaches.Count == 0)
            throw new BadInputException(FaultCodes.NothingToChange, "override", "there is no finding to accept");
        if (token is not null && token != TokenOf(breaches))
            throw new BadInputException(
                FaultCodes.StalePreview,
                "override",
                "the findings are no longer those that you saw; look at them again"
            );

        var now = clock.GetCurrentInstant();
        db.AddRange(
            breaches.Select(each => new AcceptedBreach(
                each.Check,
                each.Cause,
                each.Subject,
                each.Amount,
                each.Detail,
                decision.Actor,
                decision.Reason,
                now
            ))
        );
        foreach (var same in breaches.GroupBy(breach => (breach.Cause, breach.Check)))
            audit.Record(
                decision.Actor,
                "accept-breach",
                same.Key.Cause,
                $"{Table.Text(same.Key.Check)}, {same.Count()} in all: {decision.Reason}"
            );
        await db.SaveChangesAsync();
    }
}

internal sealed class AcceptedBreachTable : IEntityTypeConfiguration<AcceptedBreach>
{
    public void Configure(EntityTypeBuilder<AcceptedBreach> builder)
    {
        builder.ToTable("accepted_breaches").HasIndex(each => each.Cause);
        builder.Ignore(each => each.Breach);
    }
}
