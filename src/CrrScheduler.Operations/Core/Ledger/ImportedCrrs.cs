using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>The ledger's rows that were issued elsewhere, with the terms that they were imported for.</summary>
internal sealed class ImportedCrrs(CrrDb db)
{
    public async Task<List<LedgerEntry>> InForceAsync() =>
        await OfAsync(
            db.Set<LedgerEntry>()
                .AsNoTracking()
                .Where(entry =>
                    !db.Set<Publication>().Any(later => later.Cause == entry.Cause && later.Revision > entry.Revision)
                )
        );

    /// <summary>Those of earlier revisions too.</summary>
    public async Task<List<LedgerEntry>> EverAsync() => await OfAsync(db.Set<LedgerEntry>().AsNoTracking());

    /// <summary>The ids that a market, a migration or anything else but an import has issued.</summary>
    public async Task<List<string>> OtherIdsAsync()
    {
        var causes = await CausesAsync();
        return await db.Set<LedgerEntry>()
            .Where(entry => !causes.Contains(entry.Cause))
            .Select(entry => entry.Id)
            .ToListAsync();
    }

    private async Task<List<LedgerEntry>> OfAsync(IQueryable<LedgerEntry> entries)
    {
        var causes = await CausesAsync();
        return await entries.Where(entry => causes.Contains(entry.Cause)).ToListAsync();
    }

    private async Task<List<string>> CausesAsync() =>
        (await db.Set<Publication>().Select(each => each.Cause).Distinct().ToListAsync()).FindAll(cause =>
            Causes.KindOf(cause) == CauseKind.Import
        );
}
