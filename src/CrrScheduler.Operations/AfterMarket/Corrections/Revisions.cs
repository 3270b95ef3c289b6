using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

internal sealed record Revision(Publication Publication, IReadOnlyList<ClearingRun> Clearings);

/// <param name="IsSame">
/// Whether the case gives the published awards again. Where several results are optimal, another release may pick another.
/// </param>
/// <param name="Published">The check's verdict on what was published.</param>
internal sealed record ReplayOutcome(bool IsSame, Verdict Published);

/// <summary>Everything that a market ever published, whole enough to clear again.</summary>
internal sealed class Revisions(CrrDb db, ClearedMarkets cleared)
{
    /// <summary>The newest first.</summary>
    public async Task<List<Revision>> OfAsync(MarketName market)
    {
        var cause = market.ToString();
        var revisions = new List<Revision>();
        foreach (
            var publication in await db.Set<Publication>()
                .Where(each => each.Cause == cause)
                .OrderByDescending(each => each.Revision)
                .ToListAsync()
        )
            revisions.Add(new Revision(publication, await cleared.RunsAsync(market, publication.Revision)));
        return revisions.Count > 0
            ? revisions
            : throw new BadInputException(FaultCodes.NotPublished, market.Title, "its results are not published");
    }

    /// <param name="number">Null for the latest.</param>
    public async Task<Revision> GetAsync(MarketName market, int? number) =>
        (await OfAsync(market)).Find(revision => number is null || revision.Publication.Revision == number)
        ?? throw new BadInputException(FaultCodes.NotFound, market.Title, $"there is no revision {number}");

    public async Task<FileSet> FilesAsync(MarketName market, int number, string slot) =>
        await cleared.FilesAsync((await GetAsync(market, number)).Clearings, slot);

    /// <summary>Clears the frozen case again, and puts the published result through the independent check.</summary>
    public async Task<ReplayOutcome> ReplayAsync(ClearingRun run, CancellationToken cancel)
    {
        var frozen = await cleared.CaseAsync(run);
        var published = await cleared.ResultAsync(run);
        var again = ResultFiles.Read(CheckedClearing.Of(frozen, log: null, cancel).ResultFolder);
        return new ReplayOutcome(again.Awards.SequenceEqual(published.Awards), Verifier.Check(frozen, published));
    }
}
