namespace CrrScheduler.Calendar;

/// <summary>
/// A term's hours of one time of use: what a clearing is for, or a CRR is valid in. It tells how hours under another
/// definition lie against it.
/// </summary>
public sealed class TermHours
{
    private readonly TimesOfUse? calendar;

    /// <summary>For a market whose times of use never change, where a name alone tells the hours.</summary>
    public TermHours(Term term, TimeOfUse tou)
        : this(term, new TouHours(tou), calendar: null) { }

    internal TermHours(Term term, TouHours hours, TimesOfUse? calendar)
    {
        Term = term;
        Hours = hours;
        this.calendar = calendar;
    }

    public Term Term { get; }

    public TouHours Hours { get; }

    /// <summary>The times of use by which the markets of the term's years clear these hours.</summary>
    public IReadOnlyList<TimeOfUse> ClearedAs =>
        calendar is null
            ? [Hours.Tou]
            :
            [
                .. Enumerable
                    .Range(Term.Start.Year, Term.End.Year - Term.Start.Year + 1)
                    .SelectMany(year => calendar.In(year).Select(tou => calendar.Of(tou, year)))
                    .Distinct()
                    .Where(Touches)
                    .Select(hours => hours.Tou)
                    .Distinct()
                    .Order(),
            ];

    /// <summary>The same hours of other days.</summary>
    public TermHours On(Term days) => new(days, Hours, calendar);

    /// <summary>Whether any of these hours is one of the others.</summary>
    public bool Touches(TouHours others) =>
        IsAlike(others) ? others.Tou == Hours.Tou : Parts([others.From]).Any(part => part.Contains(others));

    /// <summary>Whether every one of these hours is one of the others.</summary>
    public bool LiesIn(TouHours others) =>
        IsAlike(others) ? others.Tou == Hours.Tou : Parts([others.From]).All(part => part.Contains(others));

    /// <summary>As <see cref="TimesOfUse.Divide"/>, for these hours alone. There is always a part.</summary>
    public IEnumerable<IReadOnlyList<TouHours>> Parts(IEnumerable<int?> under) =>
        (calendar?.Divide(Term, under.Append(Hours.From)) ?? [])
            .Where(part => part.Contains(Hours))
            .DefaultIfEmpty([Hours]);

    /// <summary>The times of use of another definition that together are just these hours. None where they do not come out even.</summary>
    public IReadOnlyList<TouHours> ExactlyAs(int? definition)
    {
        if (calendar is null || definition == Hours.From)
            return [Hours];
        List<TouHours> touched = [.. calendar.Hours.Where(other => other.From == definition && Touches(other))];
        return touched.TrueForAll(other => calendar.During(Term, other).LiesIn(Hours)) ? touched : [];
    }

    public override string ToString() => $"{Term}, {Hours.Tou.InWords()}";

    private bool IsAlike(TouHours others) => calendar is null || others.From == Hours.From;
}
