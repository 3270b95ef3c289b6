using CrrScheduler.Calendar;
using NodaTime;

namespace CrrScheduler.Files.Calendars;

/// <summary>A calendar file's times of use: its own, and those that it changes to from some year on.</summary>
internal static class TimesOfUseReader
{
    private const string ChangesKey = "times-of-use-from";
    private const string Holidays = "holidays";

    public static readonly TimeOfUse[] Peaks = [.. Enum.GetValues<TimeOfUse>().Where(tou => tou.IsPeak())];
    private static readonly HashSet<IsoDayOfWeek> WholeWeek = [.. Enum.GetValues<IsoDayOfWeek>()];

    /// <summary>The keys that this reads at the top of the file.</summary>
    public static string[] Keys { get; } = [.. Peaks.Select(tou => tou.InWords()), ChangesKey];

    /// <returns>Null after a fault that leaves nothing to go by.</returns>
    public static TimesOfUse? Read(YamlValue root)
    {
        root.Required(TimeOfUse.On.InWords());
        if (Definition(root, from: null, before: null) is not { } first)
            return null;

        List<TouDefinition> definitions = [first];
        var changes = (root.Optional(ChangesKey)?.Entries() ?? []).OrderBy(
            change => change.Key,
            StringComparer.Ordinal
        );
        foreach (var change in changes)
        {
            if (!Phrases.Is(change.Key, @"(?:19|2\d)\d\d", out _))
                change.Fault($"'{change.Key}' is not a year such as 2029; times of use change with a year's first day");
            else if (definitions.Count == TimesOfUse.MostDefinitions)
                change.Fault($"a calendar has at most {TimesOfUse.MostDefinitions} definitions of its times of use");
            else if (change.WithKeys(Keys[..^1]).Map is not [_, ..])
                change.Fault($"{change.Key} changes nothing; give it one of: {string.Join(", ", Keys[..^1])}");
            else if (Definition(change, Phrases.Number(change.Key), definitions[^1]) is { } next)
                definitions.Add(next);
        }
        return new TimesOfUse(definitions);
    }

    /// <param name="before">Gives whatever the section leaves out.</param>
    private static TouDefinition? Definition(YamlValue section, int? from, TouDefinition? before)
    {
        var peaks = before?.Peaks.ToDictionary() ?? [];
        var isSound = true;
        foreach (var tou in Peaks)
        {
            if (section.Optional(tou.InWords()) is not { } given)
                continue;
            if (tou != TimeOfUse.On && "none".Equals(given.Scalar, StringComparison.OrdinalIgnoreCase))
                peaks.Remove(tou);
            else if (Peak(given, tou) is { } hours)
                peaks[tou] = hours;
            else
                isSound = false;
        }

        var onPeak = section.Optional(TimeOfUse.On.InWords());
        var ownHolidays = before is null || onPeak?.Optional(Holidays) is not null;
        if (!ownHolidays)
            onPeak?.Optional("observed")?.Fault("observed goes with holidays; list those again too");
        var days = ownHolidays ? CalendarFile.LessHolidays(WholeWeek, onPeak) : before!.OrdinaryDays;
        if (!isSound || !peaks.ContainsKey(TimeOfUse.On))
            return null;

        var definition = new TouDefinition(from, days, peaks);
        Check(definition, section);
        return definition;
    }

    private static PeakHours? Peak(YamlValue section, TimeOfUse tou)
    {
        section.WithKeys(tou == TimeOfUse.On ? ["days", "hours", Holidays, "observed"] : ["days", "hours"]);
        var hours = CalendarFile.AtLeastOne(section.Required("hours"), Phrases.Hours);
        var days = CalendarFile.AtLeastOne(section.Required("days"), text =>
            tou != TimeOfUse.On && Phrases.Is(text, "holidays?", out _) ? [IsoDayOfWeek.None] : Phrases.Weekdays(text)
        );
        return days is null || hours is null ? null : new PeakHours(days, days.Contains(IsoDayOfWeek.None), hours);
    }

    private static void Check(TouDefinition definition, YamlValue section)
    {
        var onPeak = definition.Peaks[TimeOfUse.On];
        if (
            definition.Peaks.GetValueOrDefault(TimeOfUse.Weekend) is { } weekend
            && weekend.HoursEnding.Overlaps(onPeak.HoursEnding)
            && weekend.Days.Intersect(onPeak.Days).Order().ToList() is [var day, ..]
        )
        {
            Where(TimeOfUse.Weekend)
                .Fault($"on-peak and weekend-peak both have hours of {day}; take that day out of one");
            return;
        }

        // Off-peak may be empty where on-peak is the only other time of use, as a calendar could always say.
        foreach (var tou in definition.All.Where(tou => definition.Peaks.Count > 1 && !definition.ComesEveryWeek(tou)))
            Where(tou)
                .Fault($"{tou.InWords()} is left with no hour in an ordinary week, so some months could not clear it");

        YamlValue Where(TimeOfUse tou) => section.Optional(tou.InWords()) ?? section;
    }
}
