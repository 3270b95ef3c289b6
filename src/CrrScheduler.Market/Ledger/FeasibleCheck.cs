using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Releases;
using NodaTime;

namespace CrrScheduler.Market.Ledger;

/// <summary>A change adds no overload.</summary>
internal static class FeasibleCheck
{
    /// <summary>What the independent check allows a clearing, whose awards are truncated.</summary>
    private const decimal Tolerance = 0.01m;

    /// <param name="hours">Of days on each of which all of <paramref name="added"/> are valid.</param>
    /// <param name="replaced">What the added CRRs take the place of. An overload that those caused is not new.</param>
    public static IEnumerable<Breach> Of(
        string cause,
        NetworkModel model,
        TermHours hours,
        IEnumerable<Crr> before,
        IEnumerable<Crr> added,
        IEnumerable<Crr>? replaced = null
    )
    {
        if (FixedCrrs.Changes(added, hours) is not [_, ..] rows)
            return [];

        var held = FixedCrrs.For(before, hours);
        var earlier = replaced is null ? [] : Overloads.Added(model, held, FixedCrrs.For(replaced, hours));
        return from overload in Overloads.Added(model, held, rows)
            let mw = Thousandths(overload.Mw)
                - earlier.Where(each => each.Line == overload.Line).Sum(each => Thousandths(each.Mw))
            where mw > 0
            select new Breach(
                LedgerCheck.Feasible,
                cause,
                $"{overload.Line}, {hours}",
                mw,
                $"it overloads {overload.Limit} by {mw:0.000} MW"
            );
    }

    /// <summary>The overloads that are new or worse where <paramref name="now"/> is held in place of <paramref name="was"/>.</summary>
    public static IEnumerable<Breach> OfRevision(
        string cause,
        NetworkModel model,
        Term days,
        IReadOnlyList<Crr> was,
        IReadOnlyList<Crr> now,
        TimesOfUse timesOfUse
    ) =>
        from changed in was.Except(now).Concat(now.Except(was)).GroupBy(crr => crr.Hours)
        let span = new Term(
            LocalDate.Max(days.Start, changed.Min(crr => crr.Term.Start)),
            LocalDate.Min(days.End, changed.Max(crr => crr.Term.End))
        )
        let hours = timesOfUse.During(span, changed.Key)
        from part in HoldingIntervals.Of(was.Concat(now).Where(crr => crr.Touches(hours)), span)
        where changed.Any(crr => crr.Term.Overlaps(part))
        from breach in Of(
            cause,
            PeriodModel.ForGridChange(model, hours.On(part), timesOfUse),
            hours.On(part),
            before: [],
            added: now,
            replaced: was
        )
        where breach.Amount > Tolerance
        select breach;

    private static decimal Thousandths(double mw) => decimal.Round((decimal)Math.Min(mw, 1e12), 3);
}
