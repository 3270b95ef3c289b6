using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Auditing;

/// <summary>
/// The gate holds a buyer's bids to its credit. What that was cannot be worked out afterwards, so this asks for less, from other
/// tables: that its collateral covered what it bought, and the auction's minimum.
/// </summary>
internal sealed class CollateralAudit(CrrDb db, MarketInputs inputs, ClearedMarkets cleared) : IAuditSource
{
    public async Task<IReadOnlyList<Breach>> BreachesAsync()
    {
        var accounts = (
            await db.Set<CollateralEntry>().AsNoTracking().OrderBy(entry => entry.Number).ToListAsync()
        ).ToLookup(entry => entry.Participant);
        var found = new List<Breach>();
        foreach (
            var publication in await db.Set<Publication>()
                .AsNoTracking()
                .Where(each => each.Revision == 1)
                .ToListAsync()
        )
        {
            if (!MarketName.TryParse(publication.Cause, out var market) || market.Kind != MarketKind.Auction)
                continue;

            var costs = new List<(string Buyer, decimal Dollars)>();
            foreach (var run in await cleared.RunsAsync(market))
            {
                costs.AddRange(
                    from award in (await cleared.ResultAsync(run)).Awards
                    join bid in (await cleared.CaseAsync(run)).Bids on award.Id equals bid.Id
                    where bid.Side == Side.Buy && award.Mw > Mw.Zero
                    select (bid.Participant, award.Mw.Value * Math.Max(award.Price ?? 0, 0))
                );
            }

            var minimum = (await inputs.RulesAsync(publication.At - Duration.FromMilliseconds(1))).Credit.MinimumFor(
                market.Process
            );
            found.AddRange(
                costs
                    .GroupBy(cost => cost.Buyer, cost => cost.Dollars)
                    .SelectMany(buyer =>
                        SecuredCheck.Of(
                            publication.Cause,
                            buyer.Key,
                            Math.Max(decimal.Floor(buyer.Sum()), minimum),
                            MostAt(publication.At, accounts[buyer.Key])
                        )
                    )
            );
        }

        return found;
    }

    /// <summary>A simulated clock stands still, so entries of the same moment may have come before or after.</summary>
    private static decimal MostAt(Instant moment, IEnumerable<CollateralEntry> account) =>
        account
            .Where(entry => entry.At < moment || (entry.At == moment && entry.Kind == CollateralKind.Received))
            .Sum(entry => entry.Amount);
}
