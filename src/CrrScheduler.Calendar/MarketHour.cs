using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>One hour of a market day.</summary>
/// <param name="HourEnding">
/// By the clock at the hour's start: 7 is 06:00 to 07:00. A short day skips a number and a long day repeats one, so only
/// <paramref name="Start"/> tells hours apart.
/// </param>
public readonly record struct MarketHour(Instant Start, LocalDate Date, int HourEnding, TimeOfUse Tou);
