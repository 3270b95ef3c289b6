using System.Globalization;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Days;
using CrrScheduler.Market;
using NodaTime;

namespace CrrScheduler.Files.Calendars;

/// <summary>The YAML file in which an operator keeps the market's calendar.</summary>
public static class CalendarFile
{
    private const string Format = "1";

    /// <summary>The calendar that ships inside the program.</summary>
    public static InputFile Default { get; } = Embedded("caiso.yaml");

    /// <exception cref="BadInputException">The file cannot be read, or its schedule cannot be kept in some year.</exception>
    public static MarketCalendar Read(InputFile file)
    {
        var yaml = new YamlText(file.Name);
        var root = yaml.Parse(file.Text());

        // Another format's keys would only give a page of misleading faults.
        if (root.Optional("format") is not { Scalar: Format })
        {
            (root.Optional("format") ?? root).Fault(
                $"expected 'format: {Format}', the calendar format that this version reads"
            );
            throw yaml.Refusal();
        }

        root.WithKeys([
            "format",
            "name",
            "zone",
            .. TimesOfUseReader.Keys,
            "seasons",
            "business-days",
            "times",
            "roles",
            "monthly",
            "annual",
            "exceptions",
            "rules",
        ]);
        var name = root.Required("name")?.Read(text => text);
        var zone = root.Required("zone")?.Read(Phrases.Zone);
        var peak = TimesOfUseReader.Read(root);
        var seasons = Seasons(root.Required("seasons"));
        var businessDays = Days(root.Required("business-days")?.WithKeys("days", "holidays", "observed"));
        var steps = new ScheduleReader(root);
        var schedule = businessDays is null ? null : steps.Check(zone ?? DateTimeZone.Utc, businessDays);

        RulesReader.Read(root.Optional("rules"), MarketRules.Default);

        return yaml.FaultCount == 0 && name is not null && peak is not null && schedule is not null
            ? new MarketCalendar(name, peak, seasons, schedule)
            : throw yaml.Refusal();
    }

    /// <summary>The rules with those that the calendar carries put over them, or null for a calendar that carries none.</summary>
    /// <exception cref="BadInputException">The file's rules cannot be read, or are out of range.</exception>
    public static MarketRules? ReadRules(InputFile file, MarketRules basis)
    {
        var yaml = new YamlText(file.Name);
        if (yaml.Parse(file.Text()).Optional("rules") is not { Scalar: not "" } section)
            return null;
        var rules = RulesReader.Read(section, basis);
        return yaml.FaultCount == 0 ? rules : throw yaml.Refusal();
    }

    private static WorkingDays? Days(YamlValue? section)
    {
        var week = AtLeastOne(section?.Required("days"), Phrases.Weekdays);
        var days = LessHolidays(week ?? [], section);
        return week is null ? null : days;
    }

    /// <summary>Those days of the week, less the section's holidays as it observes them.</summary>
    internal static WorkingDays LessHolidays(HashSet<IsoDayOfWeek> week, YamlValue? section)
    {
        List<Holiday> holidays =
        [
            .. from entry in section?.Optional("holidays")?.Entries() ?? []
            from holiday in AtLeastOne<Holiday>(entry, text => [Phrases.Holiday(text, entry.Key)]) ?? []
            select holiday,
        ];

        Dictionary<IsoDayOfWeek, int> observed = [];
        var moves = section?.Optional("observed")?.WithKeys(Enum.GetNames<IsoDayOfWeek>()[1..]);
        foreach (var day in Enum.GetValues<IsoDayOfWeek>())
            observed[day] = moves?.Optional(day.ToString())?.Read(text => Phrases.Observed(text, day)) ?? 0;
        return new WorkingDays(week, holidays, observed);
    }

    /// <summary>All that a value's items name, or null if it has none or one has a fault.</summary>
    internal static HashSet<T>? AtLeastOne<T>(YamlValue? value, Func<string, IEnumerable<T>> phrase)
    {
        if (value?.Items() is [])
            value.Fault($"{value.Key} is empty");
        return value?.ReadEach(phrase) is { Count: > 0 } read && read.Count == value.Items().Count
            ? [.. read.SelectMany(all => all)]
            : null;
    }

    private static List<Season> Seasons(YamlValue? section)
    {
        var seasons = section?.ReadEach(Phrases.Season) ?? [];
        if (section is null || seasons.Count < section.Items().Count)
            return seasons;

        for (var month = 1; month <= 12; month++)
        {
            var count = seasons.Count(season => season.FirstMonth <= month && month <= season.LastMonth);
            var name = DateTimeFormatInfo.InvariantInfo.GetMonthName(month);
            if (count != 1)
                section.Fault(
                    $"seasons must cover the year once, but {name} is in {(count == 0 ? "none" : $"{count} of them")}"
                );
        }

        return [.. seasons.OrderBy(season => season.FirstMonth)];
    }

    private static InputFile Embedded(string name)
    {
        using var resource = typeof(CalendarFile).Assembly.GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return new InputFile(name, content);
    }
}
