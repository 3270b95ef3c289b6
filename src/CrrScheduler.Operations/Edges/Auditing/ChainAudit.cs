using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Auditing;

/// <summary>No row has changed since it was written, and nothing that was published is missing.</summary>
internal sealed class ChainAudit(CrrDb db) : IAuditSource
{
    public async Task<IReadOnlyList<Breach>> BreachesAsync()
    {
        var links = await db.Set<LedgerLink>().AsNoTracking().OrderBy(link => link.Number).ToListAsync();
        var publications = await db.Set<Publication>()
            .AsNoTracking()
            .ToDictionaryAsync(each => (each.Cause, each.Revision));
        var rows = (await db.Set<LedgerEntry>().AsNoTracking().ToListAsync()).ToLookup(
            entry => (entry.Cause, entry.Revision),
            entry => entry.Crr
        );
        var endings = (await db.Set<Ending>().AsNoTracking().ToListAsync()).ToLookup(ending =>
            (ending.Cause, ending.Revision)
        );

        var found = new List<Breach>();
        var previous = "";
        foreach (var link in links)
        {
            var key = (link.Cause, link.Revision);
            var hash = publications.TryGetValue(key, out var publication)
                ? LedgerLink.HashOf(previous, publication, rows[key], endings[key])
                : "none";
            // The hash is in the subject, so that accepting one change does not cover the next.
            if (hash != link.Hash)
                found.Add(
                    Of(
                        link.Cause,
                        $"revision {link.Revision}, now hashing to {hash[..Math.Min(hash.Length, 12)]}",
                        $"it is not what was written as ledger entry {link.Number}"
                    )
                );
            previous = link.Hash;
        }

        found.AddRange(
            publications
                .Keys.Union(rows.Select(each => each.Key))
                .Union(endings.Select(each => each.Key))
                .Except(links.Select(link => (link.Cause, link.Revision)))
                .Select(key => Of(key.Cause, $"revision {key.Revision}", "it did not come through the gate"))
        );
        found.AddRange(
            (await ExpectedAsync())
                .Except(publications.Keys.Select(key => key.Cause))
                .Select(cause => Of(cause, "revision 1", "it was published, and is not in the ledger"))
        );
        found.AddRange(await RewrittenAsync(links));
        return found;
    }

    private static Breach Of(string cause, string subject, string detail) =>
        new(LedgerCheck.Published, cause, subject, 1, detail);

    /// <summary>The causes that other tables say were published.</summary>
    private async Task<List<string>> ExpectedAsync()
    {
        var done = await db.Set<Step>()
            .AsNoTracking()
            .Where(step => step.State == StepState.Succeeded)
            .Select(step => new { step.Process, step.Name })
            .ToListAsync();
        return
        [
            .. from step in done
            let market = MarketSteps.MarketOf(step.Process, step.Name)
            where market?.ResultsStep == step.Name
            select market.ToString(),
            .. await db.Set<Trade>()
                .Where(trade => trade.State == TradeState.Completed)
                .Select(trade => trade.Id)
                .ToListAsync(),
        ];
    }

    /// <summary>A chain that was cut short, or rebuilt with new hashes, no longer has the heads that earlier audits saw.</summary>
    private async Task<IEnumerable<Breach>> RewrittenAsync(List<LedgerLink> links)
    {
        var hashes = links.ToDictionary(link => link.Number, link => link.Hash);
        var heads = await db.Set<AuditResult>()
            .Where(result => result.Entries > 0)
            .Select(result => new { result.Entries, result.Head })
            .Distinct()
            .ToListAsync();
        return heads
            .Where(head => hashes.GetValueOrDefault(head.Entries) != head.Head)
            .OrderBy(head => head.Entries)
            .Select(head =>
                Of("the chain", $"entry {head.Entries}", $"an earlier audit found it with the hash {head.Head}")
            );
    }
}
