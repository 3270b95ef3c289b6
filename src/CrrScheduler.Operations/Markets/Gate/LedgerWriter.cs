using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;
using Npgsql;

namespace CrrScheduler.Operations.Markets.Gate;

/// <summary>Writes what the gate has passed. No other class writes the ledger's tables, and none but the gate calls this.</summary>
internal sealed class LedgerWriter(CrrDb db, IEnumerable<ILedgerListener> listeners, Outbox outbox)
{
    /// <param name="before">The ledger without the change.</param>
    /// <param name="batch">The change as the gate judged it.</param>
    public async Task WriteAsync(LedgerChange change, LedgerHistory before, IssuedBatch batch)
    {
        var earlier = before.Find(change.Cause);
        var publication = new Publication(
            change.Cause,
            change.Revision,
            batch.RevisedAt,
            change.ApprovedBy,
            change.Reason
        );
        var endings = change
            .Endings.Select(ending => new Ending(ending.Key, change.Cause, ending.Value, publication.At)
            {
                Revision = change.Revision,
            })
            .ToList();
        var head = await db.Set<LedgerLink>()
            .AsNoTracking()
            .OrderByDescending(each => each.Number)
            .FirstOrDefaultAsync();
        var link = new LedgerLink(
            (head?.Number ?? 0) + 1,
            change.Cause,
            change.Revision,
            LedgerLink.HashOf(head?.Hash ?? "", publication, change.Crrs, endings)
        )
        {
            Barred = batch.Barred,
            ModelRevision = batch.ModelRevision,
            Model = batch.Model,
        };

        db.AddRange([publication, link, .. endings]);
        if (change.Revision > 1)
            db.AddRange(change.Clearings.Select(run => run with { Revision = change.Revision }));
        await db.SaveChangesAsync();
        await CopyAsync(change);
        outbox.Cite(link.ToString());

        List<Crr> changed = earlier is null
            ? [.. change.Crrs]
            : [.. change.Crrs.Except(earlier.Crrs), .. earlier.Crrs.Except(change.Crrs)];
        changed.AddRange(
            from crr in change.Endings.Count == 0 ? [] : before.Batches.SelectMany(each => each.Crrs)
            join ending in endings on crr.Id equals ending.CrrId
            where ending.LastDay < crr.Term.End && earlier?.Endings.ContainsKey(crr.Id) != true
            select crr with
            {
                Term = crr.Term with { Start = LocalDate.Max(crr.Term.Start, ending.LastDay.PlusDays(1)) },
            }
        );
        foreach (var listener in listeners)
            await listener.PublishedAsync(publication, changed);
        await db.SaveChangesAsync();
    }

    // An auction issues tens of thousands of rows while the market is locked.
    private async Task CopyAsync(LedgerChange change)
    {
        await using var copy = await ((NpgsqlConnection)db.Database.GetDbConnection()).BeginBinaryImportAsync(
            """
COPY ledger (id, cause, revision, holder, source, sink, mw, hedge, tou, first_day, last_day, origin, hub, held_for, tou_from)
FROM STDIN (FORMAT BINARY)
"""
        );
        foreach (var crr in change.Crrs)
        {
            await copy.WriteRowAsync(
                CancellationToken.None,
                crr.Id,
                change.Cause,
                change.Revision,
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
                crr.HeldFor,
                crr.TouFrom
            );
        }

        await copy.CompleteAsync();
    }
}
