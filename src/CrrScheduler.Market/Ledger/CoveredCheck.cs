using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using Google.OrTools.LinearSolver;

namespace CrrScheduler.Market.Ledger;

/// <summary>Nobody sells or trades MW that it does not hold at that moment, or the same MW twice.</summary>
internal static class CoveredCheck
{
    /// <param name="givenUp">The reverse CRRs by which the sellers give their MW up.</param>
    /// <param name="heldBy">A holder's CRRs just before.</param>
    public static IEnumerable<Breach> Of(
        string cause,
        IEnumerable<Crr> givenUp,
        Func<string, IEnumerable<Crr>> heldBy
    ) =>
        from sales in givenUp.GroupBy(crr => (Seller: Seller.Of(crr.Holder, crr.Id), crr.Term, crr.Tou))
        let seller = sales.Key.Seller
        let sellable = Sellable.Of(
            seller.Holder,
            heldBy(seller.Holder).Where(seller.Has),
            sales.Key.Term,
            sales.Key.Tou
        )
        from path in sales.GroupBy(crr => (Source: crr.Sink, Sink: crr.Source), crr => crr.Mw)
        let held = sellable.GetValueOrDefault(path.Key)
        where path.Sum() > held
        select new Breach(
            LedgerCheck.Covered,
            cause,
            $"{seller}, {path.Key.Source} to {path.Key.Sink}, {sales.Key.Term}, {sales.Key.Tou.InWords()}",
            (path.Sum() - held).Value,
            $"it parts with {path.Sum()} MW and holds {held}"
        );
}
