using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Ledger;

internal enum StaleKind
{
    /// <summary>A market's unpublished results, which are being cleared again.</summary>
    Results,

    /// <summary>A published market whose network model has been reissued.</summary>
    Awards,

    /// <summary>A settled month.</summary>
    Statements,
}

/// <summary>Something that was worked out from inputs which have since changed.</summary>
/// <param name="Subject">A market's name, or a month.</param>
internal sealed record StaleMark(StaleKind Kind, string Subject, string Why, Instant At);

/// <summary>What is stale, for Today. A mark stays until its subject is worked out again, or an operator lets it stand.</summary>
internal sealed class StaleMarks(CrrDb db, Outbox outbox, AuditLog audit, IClock clock)
{
    public Task<List<StaleMark>> AllAsync() =>
        db.Set<StaleMark>().AsNoTracking().OrderBy(mark => mark.At).ThenBy(mark => mark.Subject).ToListAsync();

    /// <summary>Operators are alerted once, however many inputs change. Call inside a transaction.</summary>
    public async Task MarkAsync(StaleKind kind, string subject, string why)
    {
        // In SQL, because two trades may mark one month at once.
        if (
            await db.Database.ExecuteSqlAsync(
                $"INSERT INTO stale_marks (kind, subject, why, at) VALUES ({kind.ToString()}, {subject}, {why}, {clock.GetCurrentInstant()}) ON CONFLICT DO NOTHING"
            ) == 0
        )
            return;

        var stem = $"stale/{Table.Text(kind)}/{subject}/";
        outbox.AlertOperators(
            $"{stem}{await db.Set<Notice>().CountAsync(notice => notice.Id.StartsWith(stem)) + 1}",
            $"Stale {Table.Text(kind)}: {subject}",
            why
        );
        await db.SaveChangesAsync();
    }

    public Task<int> ClearAsync(StaleKind kind, string subject) =>
        db.Set<StaleMark>().Where(mark => mark.Kind == kind && mark.Subject == subject).ExecuteDeleteAsync();

    public Task DismissAsync(StaleKind kind, string subject, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            if (await ClearAsync(kind, subject) == 0)
                throw new BadInputException(
                    FaultCodes.NothingToChange,
                    subject,
                    $"its {Table.Text(kind)} are not marked as stale"
                );
            audit.Record(decision.Actor, "dismiss-stale-mark", subject, $"{Table.Text(kind)}: {decision.Reason}");
        });
}

internal sealed class StaleMarkTable : IEntityTypeConfiguration<StaleMark>
{
    public void Configure(EntityTypeBuilder<StaleMark> builder) =>
        builder.ToTable("stale_marks").HasKey(mark => new { mark.Kind, mark.Subject });
}
