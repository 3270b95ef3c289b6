using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>
/// Clears a published market on its corrected cases, then each later market whose fixed CRRs that changes, in the order in
/// which they were published. So the corrected ledger fits the grid as the first one did.
/// </summary>
internal sealed class CorrectionCascade(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    CrrLedger ledger,
    ClearedMarkets cleared,
    MarketCases cases,
    UncutBids uncut,
    StudyClearing side
) : IStudyWork
{
    /// <summary>Whether a market can have another's awards among its fixed CRRs, if it was published later.</summary>
    public static bool MayRestOn(MarketName later, MarketName market) =>
        later.Process == market.Process || (market.Process.IsAnnual && later.Process.Year >= market.Process.Year);

    public async Task<StudyOutcome> WorkOutAsync(Study study, CancellationToken cancel)
    {
        var publications = await db.Set<Publication>().AsNoTracking().ToListAsync(cancel);
        var chain = Chain(study.Market, publications);
        var since = study.Market.Process.Term.Start;
        var corrected = new CorrectedLedger(
            await ledger.BeforeEndings().Where(entry => entry.LastDay >= since).ToListAsync(cancel),
            [.. chain.Select(link => link.Market.ToString())],
            publications,
            await db.Set<Ending>().AsNoTracking().ToListAsync(cancel)
        );

        var clearings = new List<StudiedClearing>();
        foreach (var (market, published) in chain)
        {
            var runs = new List<StudiedClearing>();
            var isFirst = market == study.Market;
            var then = corrected.At(published);
            var now = corrected.For(published);
            foreach (var run in await cleared.PublishedAsync(market))
            {
                var after = await AgainAsync(
                    run,
                    isFirst ? study.Cases.GetValueOrDefault(run.Slot) : null,
                    then,
                    now,
                    cancel
                );
                runs.Add(new StudiedClearing(run, after));
                corrected.Add(await cleared.CrrsAsync(after));
            }

            // A corrected order can change its holder and nothing else, so the corrected market is compared by its case too.
            if (
                runs.Any(run =>
                    run.Before!.Result != run.After.Result || (isFirst && run.Before.Case != run.After.Case)
                )
            )
                clearings.AddRange(runs);
        }

        return new StudyOutcome(clearings, corrected.Remarks(chain[0].Published)) { LedgerMark = publications.Count };
    }

    private static List<(MarketName Market, Instant Published)> Chain(
        MarketName market,
        IEnumerable<Publication> publications
    ) =>
        [
            .. (
                from publication in publications
                let name = MarketName.TryParse(publication.Cause, out var parsed) ? parsed : null
                where publication.Revision == 1 && name is not null && MayRestOn(name, market)
                orderby publication.At, name.Process.Term.End, name.Stage
                select (name, publication.At)
            ).SkipWhile(link => link.name != market),
        ];

    /// <summary>The fixed CRRs always come from the ledger, whatever a corrected case says of them.</summary>
    private async Task<ClearingRun> AgainAsync(
        ClearingRun run,
        string? corrected,
        List<Crr> then,
        List<Crr> now,
        CancellationToken cancel
    )
    {
        var frozen = await cleared.CaseAsync(run);
        var basis = corrected is null ? await uncut.CaseAsync(run) : CaseFiles.Read(await files.FolderAsync(corrected));
        var term = (await inputs.CalendarAsync()).TermOf(run.Period);
        var awarded =
            frozen.Kind == MarketKind.Auction
                ? (await cleared.ResultAsync(run)).Awards.ToDictionary(award => award.Id, award => award.Mw)
                : [];
        var again = basis with
        {
            Fixed = await cases.FixedAsync(run.Market, run.Period, run.Tou, now),
            Years = frozen.Years,
            Bids = CoveredOffers.Of(basis.Bids, awarded, then, now, term, run.Tou),
        };
        var offered = again.Bids.ToDictionary(bid => bid.Id, bid => bid.Mw);
        var offeredBefore = frozen.Bids.ToDictionary(bid => bid.Id, bid => bid.Mw);
        var isSame =
            (corrected is null || corrected == run.Case)
            && GridLoading.Same(frozen.Fixed, again.Fixed)
            && awarded.All(award => award.Value <= offered.GetValueOrDefault(award.Key))
            && offered.All(bid => bid.Value <= offeredBefore.GetValueOrDefault(bid.Key));
        return isSame ? run : await side.ClearAsync(run.Market, run.Slot, again, cancel);
    }
}
