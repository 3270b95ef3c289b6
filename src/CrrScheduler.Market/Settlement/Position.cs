using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;

namespace CrrScheduler.Market.Settlement;

/// <summary>So many MW on a path for some days: what a CRR, or several netted, comes to in settlement.</summary>
public sealed record Position(string Holder, string Source, string Sink, Mw Mw, Hedge Hedge, TimeOfUse Tou, Term Term)
{
    public static Position Of(Crr crr) => new(crr.Holder, crr.Source, crr.Sink, crr.Mw, crr.Hedge, crr.Tou, crr.Term);

    public bool Covers(MarketHour hour) => hour.Tou == Tou && Term.Contains(hour.Date);

    /// <summary>
    /// Nets each holder's obligations against the reverse path, day by day, so that what was sold, traded or lost with load bears
    /// no fee and no shortfall. Options never net against their reverse, and existing rights are the ISO's. Sorted.
    /// </summary>
    public static IReadOnlyList<Position> Net(IEnumerable<Crr> crrs, Term during) =>
        [
            .. crrs.Where(crr => crr.Term.Overlaps(during))
                .Select(crr => Of(crr) with { Holder = crr.IsExistingRight ? Crr.Iso : crr.Holder })
                .Select(each =>
                    each.Hedge == Hedge.Obligation && string.CompareOrdinal(each.Source, each.Sink) > 0
                        ? each.Turned()
                        : each
                )
                .GroupBy(each => each with { Mw = default, Term = default })
                .SelectMany(path => Runs(path.Key, [.. path], during))
                .Select(each => each.Hedge == Hedge.Obligation && each.Mw < Mw.Zero ? each.Turned() : each)
                .OrderBy(each => each.Holder, StringComparer.Ordinal)
                .ThenBy(each => each.Source, StringComparer.Ordinal)
                .ThenBy(each => each.Sink, StringComparer.Ordinal)
                .ThenBy(each => (each.Tou, each.Hedge, each.Term.Start)),
        ];

    /// <summary>The same position, written the other way round.</summary>
    private Position Turned() => this with { Source = Sink, Sink = Source, Mw = -Mw };

    private static IEnumerable<Position> Runs(Position path, List<Position> parts, Term during)
    {
        var changes = parts
            .Select(part => part.Term.Intersect(during)!.Value)
            .SelectMany(term => new[] { term.Start, term.End.PlusDays(1) })
            .Distinct()
            .Order();
        var start = during.Start;
        var held = Mw.Zero;
        foreach (var day in changes)
        {
            var net = day > during.End ? Mw.Zero : parts.Where(part => part.Term.Contains(day)).Sum(part => part.Mw);
            if (net == held)
                continue;
            if (held != Mw.Zero)
                yield return path with
                {
                    Mw = held,
                    Term = new Term(start, day.PlusDays(-1)),
                };
            start = day;
            held = net;
        }
    }
}
