using NodaTime;

namespace CrrScheduler.Calendar.Days;

internal abstract record Holiday(string Name);

/// <summary>A holiday on one date. It is never moved off a weekend.</summary>
internal sealed record OneOffHoliday(string Name, LocalDate Date) : Holiday(Name);

/// <summary>A holiday that comes every year from <paramref name="From"/> to <paramref name="Until"/>, both included.</summary>
internal sealed record YearlyHoliday(string Name, Func<int, LocalDate> DateIn, int? From, int? Until) : Holiday(Name)
{
    /// <summary>Whether it moves with Easter, and so does not repeat with the weekdays every 28 years.</summary>
    public bool FollowsEaster { get; init; }

    public bool IsKeptIn(int year) => year >= (From ?? year) && year <= (Until ?? year);
}
