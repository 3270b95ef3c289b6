namespace CrrScheduler.Calendar;

/// <summary>
/// The hours of a term in which a CRR pays. Every hour has exactly one. A calendar says which of these it has, in
/// <see cref="MarketCalendar.TimesOfUse"/>.
/// </summary>
public enum TimeOfUse
{
    On,

    /// <summary>Every hour that no other time of use has.</summary>
    Off,
    Weekend,
    Midday,
}

public static class TimeOfUseNames
{
    /// <summary>As ids and files spell it: <c>on</c> or <c>weekend</c>.</summary>
    public static string Name(this TimeOfUse tou) =>
        tou switch
        {
            TimeOfUse.On => "on",
            TimeOfUse.Off => "off",
            TimeOfUse.Weekend => "weekend",
            TimeOfUse.Midday => "midday",
            _ => throw new ArgumentOutOfRangeException(nameof(tou)),
        };

    /// <summary>As people and the calendar file say it: "on-peak" or "weekend-peak".</summary>
    public static string InWords(this TimeOfUse tou) => $"{tou.Name()}-peak";

    public static bool IsPeak(this TimeOfUse tou) => tou != TimeOfUse.Off;

    /// <summary>The time of use with exactly this <see cref="Name"/>, or null.</summary>
    public static TimeOfUse? Named(string name) =>
        Enum.GetValues<TimeOfUse>().Where(tou => tou.Name() == name).Select(tou => (TimeOfUse?)tou).FirstOrDefault();
}
