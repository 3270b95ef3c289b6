using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using NodaTime;

namespace CrrScheduler.Market.Settlement;

/// <summary>So many MW on a path for some days: what a CRR, or several netted, comes to in settlement.</summary>
public sealed record Position(string Holder, string Source, string Sink, Mw Mw, Hedge Hedge, TimeOfUse Tou, Term Term)
{
    /// <inheritdoc cref="Crr.TouFrom"/>
    public int? TouFrom { get; init; }

    /// <summary>Where CRRs under several definitions net and leave part of a time of use: what its hours must be under each.</summary>
    public IReadOnlyList<TouHours> Within { get; init; } = [];

    /// <summary>In words, how its hours differ from those that its time of use has in its term. Null where they do not.</summary>
    public string? HoursNote { get; init; }

    /// <summary>Equal for positions that pay in the same hours.</summary>
    internal (TouHours, IReadOnlyList<TouHours>, Term) When => (new(Tou, TouFrom), Within, Term);

    public static Position Of(Crr crr) =>
        new(crr.Holder, crr.Source, crr.Sink, crr.Mw, crr.Hedge, crr.Tou, crr.Term) { TouFrom = crr.TouFrom };

    public bool Covers(MarketHour hour) =>
        Term.Contains(hour.Date) && hour.IsIn(new(Tou, TouFrom)) && (Within.Count == 0 || Within.All(hour.IsIn));

    /// <summary>For a market whose times of use never change.</summary>
    public static IReadOnlyList<Position> Net(IEnumerable<Crr> crrs, Term during) =>
        Net(crrs, during, timesOfUse: null);

    /// <summary>
    /// Nets each holder's obligations against the reverse path, hour by hour, so that what was sold, traded or lost with load bears
    /// no fee and no shortfall. Options never net against their reverse, and existing rights are the ISO's. Sorted.
    /// </summary>
    public static IReadOnlyList<Position> Net(IEnumerable<Crr> crrs, Term during, TimesOfUse? timesOfUse) =>
        [
            .. crrs.Where(crr => crr.Term.Overlaps(during))
                .Select(crr => Of(crr) with { Holder = crr.IsExistingRight ? Crr.Iso : crr.Holder })
                .Select(each =>
                    each.Hedge == Hedge.Obligation && string.CompareOrdinal(each.Source, each.Sink) > 0
                        ? each.Turned()
                        : each
                )
                .GroupBy(each => (each.Holder, each.Source, each.Sink, each.Hedge))
                .SelectMany(path =>
                    timesOfUse is { Changes.Count: > 0 }
                        ? Eras(during, timesOfUse).SelectMany(era => InCommonHours(Clipped(path, era), timesOfUse))
                        : path
                )
                .GroupBy(each => each with { Mw = default, Term = default })
                .SelectMany(path => Runs(path.Key, [.. path], during))
                .Select(each => each.Hedge == Hedge.Obligation && each.Mw < Mw.Zero ? each.Turned() : each)
                .OrderBy(each => each.Holder, StringComparer.Ordinal)
                .ThenBy(each => each.Source, StringComparer.Ordinal)
                .ThenBy(each => each.Sink, StringComparer.Ordinal)
                .ThenBy(each => (each.Tou, each.Hedge, each.Term.Start, each.TouFrom)),
        ];

    /// <summary>The same position, written the other way round.</summary>
    private Position Turned() => this with { Source = Sink, Sink = Source, Mw = -Mw };

    /// <summary>The days, cut where the times of use change.</summary>
    private static IEnumerable<Term> Eras(Term days, TimesOfUse timesOfUse)
    {
        List<LocalDate> starts =
        [
            days.Start,
            .. timesOfUse
                .Changes.Select(year => new LocalDate(year, 1, 1))
                .Where(day => day > days.Start && day <= days.End),
        ];
        return starts.Zip([.. starts.Skip(1).Select(next => next.PlusDays(-1)), days.End], (start, end) =>
            new Term(start, end)
        );
    }

    private static List<Position> Clipped(IEnumerable<Position> positions, Term days) =>
        [
            .. positions
                .Where(each => each.Term.Overlaps(days))
                .Select(each => each with { Term = each.Term.Intersect(days)!.Value }),
        ];

    /// <summary>One path's positions, cut so that any two have the same hours or none in common.</summary>
    private static IEnumerable<Position> InCommonHours(List<Position> path, TimesOfUse timesOfUse)
    {
        if (path.Count == 0)
            yield break;

        var during = new Term(path.Min(each => each.Term.Start), path.Max(each => each.Term.End));
        var parts = timesOfUse.Divide(during, path.Select(each => each.TouFrom));
        foreach (var part in parts)
        {
            var newest = part[^1];
            var isWhole = parts.Count(other => other[^1] == newest) == 1;
            var note = string.Join(" and ", (isWhole ? [newest] : part).Select(Note).OfType<string>());
            foreach (var each in path.Where(each => part.Contains(new(each.Tou, each.TouFrom))))
                yield return each with
                {
                    Tou = newest.Tou,
                    TouFrom = newest.From,
                    Within = isWhole ? [] : part,
                    HoursNote = note.Length > 0 ? $"those that were {note}" : null,
                };
        }

        string? Note(TouHours hours) =>
            timesOfUse.YearKept(hours, during.Start) is { } year ? $"{hours.Tou.InWords()} in {year}" : null;
    }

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
