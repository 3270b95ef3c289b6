using CrrScheduler.Calendar.Days;
using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>One way of giving every hour a time of use. It can be laid over any day, also one before its first year.</summary>
internal sealed class TouDefinition
{
    // Midday is carved out of whichever times of use had its hours.
    private static readonly TimeOfUse[] Precedence = [TimeOfUse.Midday, TimeOfUse.Weekend, TimeOfUse.On];

    /// <summary>By day of the week, with holidays at 0, and then by hour.</summary>
    private readonly TimeOfUse[][] week;

    /// <param name="ordinaryDays">Every day but the holidays.</param>
    public TouDefinition(int? from, WorkingDays ordinaryDays, IReadOnlyDictionary<TimeOfUse, PeakHours> peaks)
    {
        From = from;
        OrdinaryDays = ordinaryDays;
        Peaks = peaks;
        All = [.. peaks.Keys.Append(TimeOfUse.Off).Order()];
        week = Array.ConvertAll(Enum.GetValues<IsoDayOfWeek>(), day =>
            Enumerable.Range(1, 24).Select(hour => TouOf(day, hour)).ToArray()
        );
    }

    public int? From { get; }

    public WorkingDays OrdinaryDays { get; }

    public IReadOnlyDictionary<TimeOfUse, PeakHours> Peaks { get; }

    public IReadOnlyList<TimeOfUse> All { get; }

    /// <summary>The time of use of each hour, from HE1 at 0.</summary>
    public IReadOnlyList<TimeOfUse> On(LocalDate day) => week[OrdinaryDays.Includes(day) ? (int)day.DayOfWeek : 0];

    /// <summary>Whether a week without a holiday has any hour of it.</summary>
    public bool ComesEveryWeek(TimeOfUse tou) => week.Skip(1).Any(day => day.Contains(tou));

    private TimeOfUse TouOf(IsoDayOfWeek day, int hourEnding) =>
        Precedence.FirstOrDefault(
            tou => Peaks.GetValueOrDefault(tou)?.Includes(day, hourEnding) == true,
            TimeOfUse.Off
        );
}
