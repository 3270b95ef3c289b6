using CrrScheduler.Market.Holdings;

namespace CrrScheduler.Market.Ledger;

/// <summary>The ledger is exactly what was published, and holds nothing twice.</summary>
internal static class PublishedCheck
{
    public static IEnumerable<Breach> Of(string cause, IReadOnlyList<Crr> inLedger, IReadOnlyList<Crr> published)
    {
        var awards = published.ToDictionary(crr => crr.Id);
        var rows = inLedger.ToDictionary(crr => crr.Id);
        return from id in inLedger.Except(published).Concat(published.Except(inLedger)).Select(crr => crr.Id).Distinct()
            select new Breach(
                LedgerCheck.Published,
                cause,
                id,
                1,
                !rows.TryGetValue(id, out var row) ? "it was awarded, and is not in the ledger"
                    : !awards.TryGetValue(id, out var award) ? "it is in the ledger, and was never awarded"
                    : row.Mw != award.Mw ? $"the ledger has {row.Mw} MW, and {award.Mw} were awarded"
                    : "the ledger's row is not the award"
            );
    }

    /// <param name="taken">Those of its ids that another cause has issued.</param>
    public static IEnumerable<Breach> OfIds(string cause, IEnumerable<Crr> crrs, IEnumerable<string> taken) =>
        from id in crrs.CountBy(crr => crr.Id).Where(same => same.Value > 1).Select(same => same.Key).Union(taken)
        select new Breach(LedgerCheck.Published, cause, id, 1, "this CRR would be issued twice");
}
