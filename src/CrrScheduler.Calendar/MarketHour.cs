using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>One hour of a market day.</summary>
/// <param name="HourEnding">
/// By the clock at the hour's start: 7 is 06:00 to 07:00. A short day skips a number and a long day repeats one, so only
/// <paramref name="Start"/> tells hours apart.
/// </param>
public readonly record struct MarketHour(Instant Start, LocalDate Date, int HourEnding, TimeOfUse Tou)
{
    /// <summary>Null where the calendar has one definition.</summary>
    internal TimesOfUse? Changing { get; init; }

    /// <summary>Whether a CRR with these hours has this one, whatever <see cref="Tou"/> its own year gives it.</summary>
    public bool IsIn(TouHours hours) => hours.Tou == (Changing?.Definition(hours.From).On(Date)[HourEnding - 1] ?? Tou);
}
