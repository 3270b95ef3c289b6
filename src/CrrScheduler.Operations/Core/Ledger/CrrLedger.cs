using CrrScheduler.Calendar;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;
using Npgsql;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>Every CRR ever issued. It only grows.</summary>
internal sealed class CrrLedger(CrrDb db, IClock clock)
{
    /// <summary>The entries in force: those of each cause's latest revision, now or as things stood at a past moment.</summary>
    public IQueryable<LedgerEntry> Entries(Instant? asOf = null) => NotEndedBefore(LocalDate.MinIsoValue, asOf);

    // The day is also tested against the stored column, whose index then keeps past years out of the scan.
    public IQueryable<LedgerEntry> NotEndedBefore(LocalDate day, Instant? asOf = null) =>
        InForce(
            asOf,
            db.Set<LedgerEntry>()
                .FromSql(
                    $"""
                    SELECT id, cause, revision, holder, source, sink, mw, hedge, tou, first_day, LEAST(last_day, ended) AS last_day,
                        origin, hub, held_for
                    FROM ledger
                    LEFT JOIN (
                        SELECT crr_id, min(last_day) AS ended FROM endings WHERE at <= {asOf
                        ?? Instant.MaxValue} GROUP BY crr_id
                    ) early ON crr_id = id
                    WHERE last_day >= {day} AND (ended IS NULL OR ended >= GREATEST(first_day, {day}))
                    """
                )
        );

    /// <summary>The entries in force, with the terms that they were issued for.</summary>
    internal IQueryable<LedgerEntry> BeforeEndings() => InForce(asOf: null, db.Set<LedgerEntry>());

    /// <summary>The CRRs that are valid on any day of a term, by id.</summary>
    public Task<List<Crr>> DuringAsync(Term term, string? holder = null) =>
        CrrsAsync(
            NotEndedBefore(term.Start)
                .Where(entry => entry.FirstDay <= term.End && (holder == null || entry.Holder == holder))
        );

    public static async Task<List<Crr>> CrrsAsync(IQueryable<LedgerEntry> entries) =>
        [.. (await entries.ToListAsync()).Select(entry => entry.Crr).OrderBy(crr => crr.Id, StringComparer.Ordinal)];

    /// <summary>Cuts CRRs short. One that had not begun by then is gone.</summary>
    internal Task EndAsync(IEnumerable<Crr> crrs, LocalDate lastDay, string cause)
    {
        var now = clock.GetCurrentInstant();
        db.AddRange(crrs.Select(crr => new Ending(crr.Id, cause, lastDay, now)));
        return db.SaveChangesAsync();
    }

    /// <summary>Call inside the transaction that also records why.</summary>
    internal async Task IssueAsync(
        string cause,
        IEnumerable<Crr> crrs,
        string approvedBy,
        int revision = 1,
        string reason = ""
    )
    {
        if (db.Database.CurrentTransaction is null)
            throw new InvalidOperationException("CRRs are issued inside a transaction.");
        db.Add(new Publication(cause, revision, clock.GetCurrentInstant(), approvedBy, reason));
        await db.SaveChangesAsync();

        // An auction issues tens of thousands of rows while the market is locked.
        await using var copy = await ((NpgsqlConnection)db.Database.GetDbConnection()).BeginBinaryImportAsync(
            """
            COPY ledger (id, cause, revision, holder, source, sink, mw, hedge, tou, first_day, last_day, origin, hub, held_for)
            FROM STDIN (FORMAT BINARY)
            """
        );
        foreach (var crr in crrs)
        {
            await copy.WriteRowAsync(
                CancellationToken.None,
                crr.Id,
                cause,
                revision,
                crr.Holder,
                crr.Source,
                crr.Sink,
                crr.Mw.Value,
                crr.Hedge.ToString(),
                crr.Tou.ToString(),
                crr.Term.Start,
                crr.Term.End,
                crr.Origin.ToString(),
                crr.Hub,
                crr.HeldFor
            );
        }

        await copy.CompleteAsync();
    }

    private IQueryable<LedgerEntry> InForce(Instant? asOf, IQueryable<LedgerEntry> entries)
    {
        var published = asOf is { } moment
            ? db.Set<Publication>().Where(each => each.At <= moment)
            : db.Set<Publication>();
        var latest = published.Where(each =>
            !published.Any(later => later.Cause == each.Cause && later.Revision > each.Revision)
        );
        return entries
            .AsNoTracking()
            .Where(entry => latest.Any(each => each.Cause == entry.Cause && each.Revision == entry.Revision));
    }
}
