using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Edges.Portal;

/// <param name="Market">The tier, or null for an eligible quantity.</param>
/// <param name="Nominated">By the portfolios that are submitted.</param>
internal sealed record LimitInUse(MarketName? Market, TierLimit Limit, Mw Nominated)
{
    public Mw Remaining => Limit.Mw - Nominated;
}

/// <summary>An LSE's eligible quantities and tier limits, with what is left of each.</summary>
internal sealed class OwnLimits(TierLimits limits, OrderBook book, ReleasedModels released)
{
    /// <summary>A row for each term, and then what they come to.</summary>
    public static Table TableOf(IEnumerable<LimitInUse> all) =>
        new(
            ["market", "lap", "period", "tou", "term", "mw"],
            from each in all
            from term in each.Limit.Terms.Concat(
                each.Market is null
                    ? [new LimitTerm("Eligible quantity", each.Limit.Mw)]
                    :
                    [
                        new("Limit", each.Limit.Mw),
                        new("Nominated", each.Nominated),
                        new LimitTerm("Remaining", each.Remaining),
                    ]
            )
            select (object?[])[each.Market, each.Limit.Lap, each.Limit.Period, each.Limit.Tou, term.Label, term.Mw]
        );

    public async Task<List<LimitInUse>> OfAsync(ProcessId process, string participant)
    {
        var all = new List<LimitInUse>();
        foreach (var sheet in await limits.SheetsAsync(process, participant))
        {
            all.AddRange(
                MarketSteps.MarketOf(process, sheet.Step) is { } tier
                    ? await OfAsync(tier, participant)
                    : sheet.Limits.Select(limit => new LimitInUse(null, limit, Mw.Zero))
            );
        }

        return all;
    }

    public async Task<List<LimitInUse>> OfAsync(MarketName tier, string participant)
    {
        if (await limits.OfAsync(tier, participant) is not { Count: > 0 } fixedLimits)
            return [];
        var locations = new LocationMap(await released.ForAsync(tier.Process));
        var orders = (await book.NominationsAsync(await book.SubmittedAsync(tier, participant))).ToLookup(
            order => (order.Value.Period, order.Value.Tou),
            order => order.Value.Value
        );
        return
        [
            .. fixedLimits.Select(limit => new LimitInUse(
                tier,
                limit,
                orders[(limit.Period, limit.Tou)]
                    .Where(order => limit.Covers(order.Sink, locations))
                    .Sum(order => order.Mw)
            )),
        ];
    }
}
