using CrrScheduler.Calendar.Days;

namespace CrrScheduler.Calendar;

/// <summary>The on-peak hours, by hour ending, of the on-peak days. Every other hour is off-peak.</summary>
internal sealed record PeakHours(WorkingDays Days, IReadOnlySet<int> HoursEnding)
{
    public TimeOfUse TouOf(bool isPeakDay, int hourEnding) =>
        isPeakDay && HoursEnding.Contains(hourEnding) ? TimeOfUse.On : TimeOfUse.Off;
}
