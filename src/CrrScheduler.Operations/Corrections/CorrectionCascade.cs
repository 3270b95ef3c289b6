using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Corrections;

/// <summary>
/// Clears a published market on its corrected cases, then each later market whose fixed CRRs that changes, in the order in
/// which they were published. So the corrected ledger fits the grid as the first one did.
/// </summary>
internal sealed class CorrectionCascade(
    CrrDb db, FileStore files, MarketInputs inputs, CrrLedger ledger, ClearedMarkets cleared, MarketCases cases, SideClearing side)
{
    /// <summary>Whether a market can have another's awards among its fixed CRRs, if it was published later.</summary>
    public static bool MayRestOn(MarketName later, MarketName market) =>
        later.Process == market.Process || (market.Process.IsAnnual && later.Process.Year >= market.Process.Year);

    public async Task<StudyOutcome> WorkOutAsync(Study study, CancellationToken cancel)
    {
        var publications = await db.Set<Publication>().AsNoTracking().ToListAsync(cancel);
        var chain = Chain(study.Market, publications);
        var (causes, since) = (chain.Select(market => market.ToString()).ToHashSet(), study.Market.Process.Term.Start);
        var entries = await ledger.Entries().Where(entry => entry.LastDay >= since).ToListAsync(cancel);
        var holdings = entries.Where(entry => !causes.Contains(entry.Cause)).Select(entry => entry.Crr).ToList();

        var clearings = new List<StudiedClearing>();
        foreach (var market in chain)
        {
            var runs = new List<StudiedClearing>();
            foreach (var run in await cleared.PublishedAsync(market))
            {
                var corrected = market == study.Market ? study.Cases.GetValueOrDefault(run.Slot) : null;
                runs.Add(new StudiedClearing(run, await AgainAsync(run, corrected, holdings, cancel)));
            }

            foreach (var run in runs)
                holdings.AddRange(await cleared.CrrsAsync(run.After));
            // A corrected order can change its holder and nothing else, so the corrected market is compared by its case too.
            if (runs.Any(run => run.Before!.Result != run.After.Result || (market == study.Market && run.Before.Case != run.After.Case)))
                clearings.AddRange(runs);
        }

        var stranded = StrandedCrrs.Between([.. entries.Select(entry => entry.Crr)], holdings);
        return new StudyOutcome(clearings, [.. stranded]) { LedgerMark = publications.Count };
    }

    private static List<MarketName> Chain(MarketName market, IEnumerable<Publication> publications) =>
    [
        .. publications.Where(publication => publication.Revision == 1)
            .Select(publication => (publication.At, Market: MarketName.TryParse(publication.Cause, out var name) ? name : null))
            .Where(each => each.Market is not null && MayRestOn(each.Market, market))
            .OrderBy(each => each.At).ThenBy(each => each.Market!.Process.Term.End).ThenBy(each => each.Market!.Stage)
            .Select(each => each.Market!).SkipWhile(name => name != market),
    ];

    /// <summary>The fixed CRRs always come from the ledger, whatever a corrected case says of them.</summary>
    private async Task<ClearingRun> AgainAsync(ClearingRun run, string? corrected, List<Crr> holdings, CancellationToken cancel)
    {
        var frozen = await cleared.CaseAsync(run);
        var basis = corrected is null ? frozen : CaseFiles.Read(await files.FolderAsync(corrected));
        var term = (await inputs.CalendarAsync()).TermOf(run.Period);
        var again = basis with
        {
            Fixed = await cases.FixedAsync(run.Market, run.Period, run.Tou, holdings),
            Years = frozen.Years,
            Bids = CoveredOffers.Of(basis.Bids, holdings, term, run.Tou),
        };
        var isSame = (corrected is null || corrected == run.Case) && GridLoading.Same(frozen.Fixed, again.Fixed) && !await SoldTooMuchAsync(run, again);
        return isSame ? run : await side.ClearAsync(run.Market, run.Slot, again, cancel);
    }

    private async Task<bool> SoldTooMuchAsync(ClearingRun run, MarketCase again)
    {
        var offered = again.Bids.ToDictionary(bid => bid.Id, bid => bid.Mw);
        return again.Kind == MarketKind.Auction && (await cleared.ResultAsync(run)).Awards.Any(award => award.Mw > offered.GetValueOrDefault(award.Id));
    }
}
