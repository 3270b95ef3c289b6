using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>Finds the transfer ids that were known before a migration that has run.</summary>
internal sealed class EarlierTransfers(CrrDb db, Filings filings)
{
    public async Task<List<KnownTransfer>> BeforeAsync(ProcessId process, string udc)
    {
        var effective = Filings.EffectiveDateOf(process);
        var known = await KnownTransfer
            .InForce(db)
            .Where(each => each.Udc == udc && (each.LearntOn == null || each.LearntOn < effective))
            .ToListAsync();
        if (known.TrueForAll(each => each.LearntOn is not null))
            return known;

        // Version 0.1.0 kept no date. An id is then of the first run that had it, unless its receipt says that it was known already.
        var first = new Dictionary<(string, bool), MigrationFiling>();
        foreach (var filing in Filings.Counting(await filings.HistoryAsync(udc)))
        {
            foreach (
                var transfer in (await filings.ReadAsync(filing))
                    .Transfers.Select(each => each.Value)
                    .Where(each => each.Id is not null)
            )
                first[(transfer.Id!.ToUpperInvariant(), transfer.IsCancelled)] = filing;
        }

        return known.FindAll(each =>
            each.LearntOn is not null
            || !first.TryGetValue((each.Id, each.IsCancelled), out var filing)
            || Filings.EffectiveDateOf(filing.Process) < effective
            || filing.Remarks.Any(remark =>
                remark.Contains(
                    $": {each.Id} was {(each.IsCancelled ? "cancelled" : "counted")} in an earlier",
                    StringComparison.OrdinalIgnoreCase
                )
            )
        );
    }
}
