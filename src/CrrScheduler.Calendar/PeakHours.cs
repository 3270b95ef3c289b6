using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>Some hours, by hour ending, of some days of the week.</summary>
/// <param name="OnHolidays">Whether a holiday has them, whatever day of the week it is.</param>
internal sealed record PeakHours(IReadOnlySet<IsoDayOfWeek> Days, bool OnHolidays, IReadOnlySet<int> HoursEnding)
{
    /// <param name="day"><see cref="IsoDayOfWeek.None"/> for a holiday.</param>
    public bool Includes(IsoDayOfWeek day, int hourEnding) =>
        (day == IsoDayOfWeek.None ? OnHolidays : Days.Contains(day)) && HoursEnding.Contains(hourEnding);
}
