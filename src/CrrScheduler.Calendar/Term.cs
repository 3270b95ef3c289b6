using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>A run of whole market days. <paramref name="End"/> is the last day, not the day after it.</summary>
public readonly record struct Term(LocalDate Start, LocalDate End)
{
    public int Days => Period.DaysBetween(Start, End) + 1;

    public static Term OfYear(int year) => new(new LocalDate(year, 1, 1), new LocalDate(year, 12, 31));

    public bool Contains(LocalDate day) => Start <= day && day <= End;

    public bool Contains(Term other) => Start <= other.Start && other.End <= End;

    public bool Overlaps(Term other) => Start <= other.End && other.Start <= End;

    /// <summary>The days in both terms, or null where they share none.</summary>
    public Term? Intersect(Term other) =>
        Overlaps(other) ? new Term(LocalDate.Max(Start, other.Start), LocalDate.Min(End, other.End)) : null;

    public override string ToString() => $"{Start:uuuu-MM-dd} to {End:uuuu-MM-dd}";
}
