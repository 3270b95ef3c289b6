using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;

namespace CrrScheduler.Market.LoadMigration;

/// <summary>What CRRs that differ only in id, direction, MW and term come to.</summary>
public static class NetHoldings
{
    /// <returns>
    /// Obligations are above 0 MW each, in the direction that has more; an option keeps its path. A term ends wherever one of its
    /// parts starts or ends.
    /// </returns>
    public static IEnumerable<Crr> Of(IEnumerable<Crr> crrs) =>
        from path in crrs.Select(Oriented).GroupBy(crr => crr with { Id = "", Mw = Mw.Zero, Term = default })
        let cuts = path.SelectMany(crr => new[] { crr.Term.Start, crr.Term.End.PlusDays(1) })
            .Distinct()
            .Order()
            .ToList()
        from term in cuts.Zip(cuts.Skip(1), (start, next) => new Term(start, next.PlusDays(-1)))
        let net = path.Key with
        {
            Term = term,
            Mw = path.Where(crr => crr.Term.Contains(term)).Sum(crr => crr.Mw),
        }
        where net.Mw != Mw.Zero
        select net.Mw > Mw.Zero || net.Hedge == Hedge.Option ? net : Negated(net);

    private static Crr Oriented(Crr crr) =>
        crr.Hedge == Hedge.Option || string.CompareOrdinal(crr.Source, crr.Sink) <= 0 ? crr : Negated(crr);

    private static Crr Negated(Crr crr) => crr with { Source = crr.Sink, Sink = crr.Source, Mw = -crr.Mw };
}
