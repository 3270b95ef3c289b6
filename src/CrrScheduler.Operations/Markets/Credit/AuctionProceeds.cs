using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Credit;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Credit;

/// <summary>
/// What a buyer is paid for a negative price goes to its collateral, against what the CRR is likely to cost it.
/// </summary>
internal sealed class AuctionProceeds(
    CrrDb db,
    AuctionPrices auctions,
    ClearedMarkets cleared,
    Outbox outbox,
    IClock clock
)
{
    internal const string Prefix = "proceeds:";

    /// <summary>Posts each published auction once. A corrected one posts the difference.</summary>
    internal async Task PostAsync()
    {
        var posted = (await db.Set<ProceedsPosted>().AsNoTracking().ToListAsync()).ToLookup(
            each => each.Market,
            each => each.Revision
        );
        foreach (var market in await auctions.PublishedAsync())
        {
            if (
                (await cleared.PublicationAsync(market))!.Revision is var revision
                && !posted[market].Contains(revision)
            )
                await PostAsync(market, revision);
        }
    }

    private async Task PostAsync(MarketName market, int revision)
    {
        var stem = $"{Prefix}{market}:";
        var owed = new SortedDictionary<string, decimal>(StringComparer.Ordinal);
        foreach (var run in await cleared.RunsAsync(market, revision))
        {
            var buyers = (await cleared.CaseAsync(run))
                .Bids.Where(bid => bid.Side == Side.Buy)
                .ToDictionary(bid => bid.Id, bid => bid.Participant);
            foreach (
                var award in (await cleared.ResultAsync(run)).Awards.Where(award =>
                    award.Price < 0 && buyers.ContainsKey(award.Id)
                )
            )
                Add(
                    buyers[award.Id],
                    decimal.Round(award.Mw.Value * -award.Price!.Value, 2, MidpointRounding.AwayFromZero)
                );
        }

        foreach (
            var earlier in await db.Set<CollateralEntry>()
                .AsNoTracking()
                .Where(entry => entry.Reference.StartsWith(stem))
                .ToListAsync()
        )
            Add(earlier.Participant, -earlier.Amount);
        db.Add(new ProceedsPosted(market, revision));
        foreach (var (buyer, amount) in owed.Where(each => each.Value != 0))
        {
            var reason = $"Bought at negative prices in {market.Title}{(revision > 1 ? ", as corrected" : "")}";
            db.Add(
                new CollateralEntry(
                    buyer,
                    $"{stem}{revision}",
                    CollateralKind.Proceeds,
                    amount,
                    reason,
                    AuditLog.System,
                    clock.GetCurrentInstant()
                )
            );
            outbox.Notify(
                buyer,
                $"{stem}{revision}",
                Topic.Credit,
                "Auction proceeds went to your collateral",
                $"{reason}: {Dollars.Format(amount)}."
            );
        }

        void Add(string buyer, decimal amount) => owed[buyer] = owed.GetValueOrDefault(buyer) + amount;
    }
}

internal sealed record ProceedsPosted(MarketName Market, int Revision);

internal sealed class ProceedsTable : IEntityTypeConfiguration<ProceedsPosted>
{
    public void Configure(EntityTypeBuilder<ProceedsPosted> builder) =>
        builder.ToTable("proceeds_posted").HasKey(each => new { each.Market, each.Revision });
}
