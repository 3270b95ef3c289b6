using CrrScheduler.Calendar;
using CrrScheduler.Clearing;

namespace CrrScheduler.Market.Holdings;

/// <summary>The least and the most that some CRRs net to on any day of a term.</summary>
internal readonly record struct DailyNet(Mw Least, Mw Most)
{
    /// <param name="mw">What a CRR counts for: its MW, negative where it runs the other way.</param>
    public static DailyNet Of(IEnumerable<Crr> crrs, Term term, Func<Crr, Mw> mw)
    {
        var valid = crrs.Where(crr => crr.Term.Overlaps(term)).ToList();

        // The net changes only on a CRR's first day and after its last.
        var days = valid
            .Select(crr => crr.Term.Start)
            .Concat(valid.Where(crr => crr.Term.End < term.End).Select(crr => crr.Term.End.PlusDays(1)))
            .Where(term.Contains)
            .Append(term.Start)
            .Distinct();
        var nets = days.Select(day => valid.Where(crr => crr.Term.Contains(day)).Sum(mw)).ToList();
        return new(nets.Min(), nets.Max());
    }

    /// <summary>The same in any hour. CRRs under another definition of the times of use may have only some of them.</summary>
    public static DailyNet Of(IEnumerable<Crr> crrs, TermHours hours, Func<Crr, Mw> mw)
    {
        var valid = crrs.Where(crr => crr.Touches(hours)).ToList();
        if (valid.TrueForAll(crr => hours.LiesIn(crr.Hours)))
            return Of(valid, hours.Term, mw);

        var nets = hours
            .Parts(valid.Select(crr => crr.TouFrom))
            .Select(part => Of(valid.Where(crr => part.Contains(crr.Hours)), hours.Term, mw))
            .ToList();
        return new(nets.Min(net => net.Least), nets.Max(net => net.Most));
    }

    /// <summary>
    /// Nets each path against its reverse. Of the two directions, the one that sorts first is counted positive.
    /// </summary>
    public static IEnumerable<(string Source, string Sink, DailyNet Net, IEnumerable<Crr> Crrs)> ByPath(
        IEnumerable<Crr> crrs,
        TermHours hours
    ) =>
        from path in crrs.GroupBy(crr =>
            string.CompareOrdinal(crr.Source, crr.Sink) <= 0
                ? (crr.Source, crr.Sink)
                : (Source: crr.Sink, Sink: crr.Source)
        )
        let net = Of(path, hours, crr => crr.Source == path.Key.Source ? crr.Mw : -crr.Mw)
        select (path.Key.Source, path.Key.Sink, net, path.AsEnumerable());
}
