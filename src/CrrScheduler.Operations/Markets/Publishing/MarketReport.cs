using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;

namespace CrrScheduler.Operations.Markets.Publishing;

internal enum ReviewState
{
    Unpublished,
    Approved,
    Published,
}

/// <summary>What an operator reads before approving a market's results.</summary>
/// <param name="Previous">The same market's published clearings of the month or year before, if any.</param>
/// <param name="Token">Names exactly these results, so that an approval cannot pass to later ones.</param>
internal sealed record MarketReport(
    MarketName Market,
    ReviewState State,
    Approval? Approval,
    IReadOnlyList<ClearingRun> Runs,
    IReadOnlyList<ClearingRun> Previous,
    IReadOnlyList<ParticipantTotal> Participants,
    IReadOnlyList<ReportedLimit> Binding,
    string Token
)
{
    /// <summary>Why unpublished results can no longer be approved, or null.</summary>
    public string? Stale { get; init; }

    /// <summary>What the gate would refuse unpublished results for.</summary>
    public IReadOnlyList<Breach> Findings { get; init; } = [];

    /// <summary>Names exactly those findings, for an override.</summary>
    public string FindingsToken => AcceptedBreaches.TokenOf(Findings);
}

/// <param name="Awarded">Net of hub counterflows.</param>
internal sealed record ParticipantTotal(string Participant, Mw Asked, Mw Awarded);

/// <param name="IsNew">Whether its constraint bound in none of the previous period's clearings.</param>
internal sealed record ReportedLimit(string Slot, BindingLimit Limit, bool IsNew);

internal sealed record MarketStanding(MarketName Market, ReviewState State, MarketTotals Totals);

/// <summary>The sums over a market's clearings.</summary>
internal sealed record MarketTotals(int Orders, Mw Asked, Mw Awarded, decimal Revenue, int BindingLimits)
{
    public static MarketTotals Of(IEnumerable<ClearingRun> runs) =>
        runs.Select(run => run.Summary)
            .Aggregate(new MarketTotals(0, Mw.Zero, Mw.Zero, 0, 0), (sum, run) =>
                new(
                    sum.Orders + run.Orders,
                    sum.Asked + run.Asked,
                    sum.Awarded + run.Awarded,
                    sum.Revenue + run.Revenue,
                    sum.BindingLimits + run.BindingLimits
                )
            );
}
