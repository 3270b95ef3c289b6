using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Money;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Settlement;

/// <summary>
/// Fills the money ledger of a database that had none: its auctions and statements, in their order. Its statements count as paid,
/// so what is left owing is the auction charges that were not yet billed.
/// </summary>
internal sealed class MoneyUpgrade(
    CrrDb db,
    AuctionAccounting auctions,
    StatementStore statements,
    MoneyLedger money,
    MoneyAccounts accounts,
    StaleStatements stale
) : IUpgrade
{
    public const string Name = "money-ledger";

    public async Task RunAsync()
    {
        var published = (
            from publication in await db.Set<Publication>()
                .AsNoTracking()
                .OrderBy(each => each.Revision)
                .ThenBy(each => each.Cause)
                .ToListAsync()
            let auction = AuctionCharges.AuctionOf(publication)
            where auction is not null
            select (Auction: auction, Publication: publication)
        ).ToList();
        var settled = await db.Set<SettledMonth>()
            .AsNoTracking()
            .OrderBy(month => month.Revision)
            .ThenBy(month => month.Month)
            .ToListAsync();
        List<(Instant At, Func<Task> Book)> events =
        [
            .. published.Select(each =>
                (
                    each.Publication.At,
                    (Func<Task>)(() => auctions.BookAsync(each.Auction, each.Publication, carriedOver: true))
                )
            ),
            .. settled.Select(month => (month.At, (Func<Task>)(() => BookAsync(month)))),
        ];
        foreach (var each in events.OrderBy(each => each.At))
            await each.Book();

        // Proceeds were posted by the review of credit, which may not have run since the last auction.
        foreach (var revisions in published.GroupBy(each => each.Auction, each => each.Publication.Revision))
            await auctions.PostProceedsAsync(revisions.Key, revisions.Max());

        var unbilled = (await accounts.BalancesAsync())
            .SelectMany(holder => holder.Months)
            .Where(month => month.UnbilledCharges + month.UnbilledCredits != 0);
        foreach (var month in unbilled.Select(balance => balance.Month).Distinct())
            await stale.MarkAsync(month, "An auction was corrected after it was settled");
    }

    private async Task BookAsync(SettledMonth settled)
    {
        var month = settled.Month;
        var current = (await statements.ListAsync(month: month))
            .Where(each => each.Revision <= settled.Revision)
            .DistinctBy(each => each.Holder)
            .ToList();
        var lines = new List<StatementLine>();
        foreach (var statement in current)
            lines.AddRange(await statements.LinesAsync(statement));
        await money.ReviseAsync(
            settled.Booking() with
            {
                CarriedOver = true,
            },
            Entries.OfStatements(month, lines, settled.Account)
        );

        foreach (
            var statement in current.Where(each =>
                each.Revision == settled.Revision && each.Change != 0 && each.Holder != Crr.Iso
            )
        )
        {
            await money.BookAsync(
                new Booking(
                    BookingKind.Payment,
                    statement.Holder,
                    $"{PaymentDesk.AssumedPrefix}{month}:{settled.Revision}",
                    "Issued before payments were recorded, so it counts as paid",
                    AuditLog.System,
                    settled.At
                )
                {
                    CarriedOver = true,
                },
                Entries.OfPayment(statement.Holder, month, -statement.Change)
            );
        }
    }
}
