using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Orders;
using CrrScheduler.Market;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Orders;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>
/// Holds a proof against the files that a participant submitted. Without them, an order that was left out of the clearing
/// or changed on its way there would go unseen.
/// </summary>
internal static class SubmittedOrdersCheck
{
    /// <returns>Each difference, under the name of its clearing.</returns>
    public static ILookup<string, string> Run(IReadOnlyList<NamedProof> proofs, IReadOnlyList<InputFile> portfolios)
    {
        var slots = proofs.Select(each =>
            MarketTime.ParseSlot(each.Name)
            ?? throw new BadInputException(
                each.Name,
                "expected a clearing's folder to keep its name, such as 2027_M03-on"
            )
        );
        List<MarketPeriod> periods = [.. slots.Select(slot => slot.Period).Distinct()];
        var cases = proofs.Select(each => each.Proof.Case).ToList();
        var owners = cases.SelectMany(each =>
            each.Bids.Select(bid => bid.Participant).Concat(each.Nominations.Select(order => order.Participant))
        );
        if (owners.FirstOrDefault() is not { } owner)
            return proofs.ToLookup(each => each.Name, _ => "none of your orders is in the clearing");

        var (kind, model) = cases[0];
        return kind == MarketKind.Auction
            ? Differences(
                portfolios.SelectMany(file => PortfolioFiles.ReadBids(file, model, owner, periods)),
                proofs.SelectMany(
                    each => each.Proof.Case.Bids,
                    (each, bid) => (each.Name, bid with { Id = OrderBook.OwnId(owner, bid.Id) })
                ),
                bid => bid.Id,
                (sent, cleared) =>
                    sent.Points.SequenceEqual(cleared.Points) && sent with { Points = cleared.Points } == cleared
            )
            : Differences(
                portfolios.SelectMany(file => PortfolioFiles.ReadNominations(file, model, owner, periods)),
                proofs.SelectMany(
                    each => each.Proof.Case.Nominations,
                    (each, order) => (each.Name, order with { Id = OrderBook.OwnId(owner, order.Id) })
                ),
                nomination => nomination.Id,
                (sent, cleared) => sent == cleared
            );
    }

    private static ILookup<string, string> Differences<T>(
        IEnumerable<Placed<Order<T>>> submitted,
        IEnumerable<(string Clearing, T Order)> cleared,
        Func<T, string> idOf,
        Func<T, T, bool> isSame
    )
    {
        var sent = submitted.ToLookup(
            each => (Clearing: MarketTime.Slot(each.Value.Period, each.Value.Tou), Id: idOf(each.Value.Value)),
            each => each.Value.Value
        );
        var kept = cleared.ToLookup(each => (each.Clearing, Id: idOf(each.Order)), each => each.Order);
        return (
            from key in sent.Concat(kept).Select(order => order.Key).Distinct()
            let cause = !kept.Contains(key) ? "was submitted, but is not in the clearing"
            : !sent.Contains(key) ? "was cleared as yours, but is in none of these files"
            : !sent[key].Any(order => isSame(order, kept[key].First())) ? "was not cleared as it was submitted"
            : null
            where cause is not null
            select (key.Clearing, Fault: $"{key.Id}: {cause}")
        ).ToLookup(each => each.Clearing, each => each.Fault);
    }
}
