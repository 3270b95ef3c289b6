using System.Text;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Publishing;

/// <summary>Cleared markets as operators see them, published or not.</summary>
internal sealed class MarketReports(CrrDb db, ClearedMarkets cleared, ResultReview review, ResultsGate gate)
{
    /// <summary>Every market with a clearing, the newest first.</summary>
    public async Task<IReadOnlyList<MarketStanding>> AllAsync()
    {
        var published = (await db.Set<Publication>().AsNoTracking().ToListAsync()).ToLookup(
            each => each.Cause,
            each => each.Revision
        );
        var approved = await db.Set<Approval>().Select(approval => approval.Market).ToListAsync();
        return
        [
            .. from run in await db.Set<ClearingRun>().AsNoTracking().ToListAsync()
            where run.Revision == published[run.Market.ToString()].DefaultIfEmpty(1).Max()
            group run by run.Market into runs
            orderby runs.Min(run => run.At) descending, runs.Key.ToString()
            select new MarketStanding(
                runs.Key,
                StateOf(published.Contains(runs.Key.ToString()), approved.Contains(runs.Key)),
                MarketTotals.Of(runs)
            ),
        ];
    }

    /// <summary>One clearing's case and result in one folder, which <c>crr verify</c> takes as both.</summary>
    public async Task<FileSet> FilesAsync(MarketName market, string slot) =>
        await cleared.FilesAsync(await cleared.LatestAsync(market), slot);

    public async Task<MarketReport> OfAsync(MarketName market)
    {
        var publication = await cleared.PublicationAsync(market);
        var revision = publication?.Revision ?? 1;
        var runs = await cleared.RunsAsync(market, revision);
        var previous = await cleared.PublishedAsync(Before(market));
        var boundBefore = new HashSet<string>();
        foreach (var run in previous)
            boundBefore.UnionWith((await cleared.ResultAsync(run)).Binding.Select(limit => limit.Constraint));

        var orders = new List<OrderAward>();
        var binding = new List<ReportedLimit>();
        foreach (var run in runs)
        {
            var result = await cleared.ResultAsync(run);
            orders.AddRange(OrderAward.In(run.Slot, await cleared.CaseAsync(run), result));
            binding.AddRange(
                result.Binding.Select(limit => new ReportedLimit(
                    run.Slot,
                    limit,
                    previous.Count > 0 && !boundBefore.Contains(limit.Constraint)
                ))
            );
        }

        var participants = orders
            .GroupBy(order => order.Participant)
            .Select(own => new ParticipantTotal(
                own.Key,
                own.Sum(order => order.Asked),
                own.Sum(order => order.Awarded)
            ));
        var approval = await db.Set<Approval>()
            .AsNoTracking()
            .SingleOrDefaultAsync(each => each.Market == market && each.Revision == revision);
        var isWhole =
            publication is null
            && (await db.PartsAsync(market.Process, market.RunStep)) is [_, ..] parts
            && parts.TrueForAll(part => part.State == StepState.Succeeded);
        var stale = isWhole ? await gate.WhyStaleAsync(market) : null;
        return new MarketReport(
            market,
            StateOf(publication is not null, approval is not null),
            approval,
            runs,
            previous,
            [.. participants.OrderByDescending(total => total.Asked)],
            [.. binding.OrderByDescending(each => each.Limit.ShadowPrice)],
            TokenOf(runs)
        )
        {
            Stale = stale,
            Findings = isWhole && stale is null ? await gate.FindingsAsync(market) : [],
        };
    }

    /// <summary>Approves the results, provided that they are still those of the report with this token.</summary>
    public Task<ActOutcome> ApproveAsync(MarketName market, string token, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var outcome = await review.ApproveAsync(market, decision);
            if (TokenOf(await cleared.RunsAsync(market)) != token)
                throw new BadInputException(
                    FaultCodes.StalePreview,
                    market.Title,
                    "the market has cleared again since this report; review the new results"
                );
            return outcome;
        });

    private static ReviewState StateOf(bool published, bool approved) =>
        published ? ReviewState.Published
        : approved ? ReviewState.Approved
        : ReviewState.Unpublished;

    private static MarketName Before(MarketName market) =>
        market with
        {
            Process =
                market.Process.IsAnnual ? ProcessId.Annual(market.Process.Year - 1)
                : market.Process.Month == 1 ? ProcessId.Monthly(market.Process.Year - 1, 12)
                : market.Process with { Month = market.Process.Month - 1 },
        };

    private static string TokenOf(List<ClearingRun> runs) =>
        FileStore.HashOf(Encoding.UTF8.GetBytes(string.Concat(runs.Select(run => run.Case + run.Result))))[..12];
}
