using CrrScheduler.Calendar.Days;
using CrrScheduler.Calendar.Processes;
using NodaTime;

namespace CrrScheduler.Files.Calendars;

/// <summary>Reads the steps of a calendar file: its times, both processes and their exceptions.</summary>
internal sealed class ScheduleReader
{
    // Rounding a reach up here keeps two thirds of 300 MW at 200, and lets three thirds make a whole.
    private const int ReachDecimals = 12;

    private readonly DeskStepReader desk;
    private readonly ListedSteps listed;
    private readonly Dictionary<Need, YamlValue> exceptionLines = [];
    private readonly Dictionary<(ProcessId Process, string Step), Timing> exceptions = [];
    private readonly LocalTime? windowsOpen,
        windowsClose,
        stepsDue,
        resultsDue;
    private readonly StepOrder monthly,
        annual;

    public ScheduleReader(YamlValue root)
    {
        var times = root.Required("times")?.WithKeys("windows-open", "windows-close", "steps-due", "results-due");
        windowsOpen = Time(times?.Required("windows-open"));
        windowsClose = Time(times?.Required("windows-close"));
        stepsDue = Time(times?.Required("steps-due"));
        resultsDue = Time(times?.Required("results-due"));
        desk = new DeskStepReader(root);
        listed = new ListedSteps(root, desk);
        monthly = Process(ProcessKind.Monthly);
        annual = Process(ProcessKind.Annual);
        foreach (var entry in root.Optional("exceptions")?.Entries() ?? [])
            Exceptions(entry);
    }

    /// <summary>The schedule, with a fault on the line of each step whose dates cannot be kept.</summary>
    public Schedule Check(DateTimeZone zone, WorkingDays businessDays)
    {
        var schedule = new Schedule(zone, businessDays, monthly, annual, exceptions) { Roles = desk.Roles };
        foreach (var flaw in new ScheduleCheck(schedule).Flaws())
        {
            var exception = flaw
                .Blame.Select(exceptionLines.GetValueOrDefault)
                .FirstOrDefault(line => line is not null);
            (exception ?? listed.LineOf(flaw.Kind, flaw.Step)).Fault(flaw.Cause);
        }

        return schedule;
    }

    private StepOrder Process(ProcessKind kind)
    {
        if (listed.PartsOf(kind) is not { } parts)
            return new StepOrder([]);

        var stated = new StepOrder([.. listed.Of(kind).Select(step => Rule(kind, step, parts))]);
        foreach (var cycle in stated.Cycles)
            listed
                .LineOf(kind, cycle[0])
                .Fault($"these steps wait for each other in a cycle: {string.Join(" needs ", cycle)}");

        var reaches = Reaches(kind, parts.Rounds)
            .Concat(kind == ProcessKind.Monthly ? Reaches(kind, parts.Tiers) : [])
            .ToDictionary();
        return new StepOrder([
            .. listed
                .Of(kind)
                .Select(step =>
                    WithEssentialNeeds(kind, stated.Find(step.Name)!, stated, parts) with
                    {
                        Reach = reaches.GetValueOrDefault(step.Name),
                    }
                ),
        ]);
    }

    private StepRule Rule(ProcessKind kind, StepDefinition step, ProcessParts parts)
    {
        if (listed.EntryOf(kind, step.Name) is not { } entry)
            return new StepRule(
                step,
                stepsDue is { } due ? parts.UsualTiming(step.Usual!, due) : null,
                parts.EssentialNeeds(step)
            );

        var phrases = new StepPhrases(listed, kind, allowsDates: false);
        var timing = Timing(step, entry, phrases, usual: null, OtherKeys(kind, step));
        var needs = entry.Optional("needs")?.ReadEach(phrases.Need) ?? [];
        if (Followed(timing) is { } earlier)
            needs.Insert(0, earlier);
        return new StepRule(
            step,
            timing,
            [.. needs.OrderByDescending(need => need.DaysBefore).DistinctBy(need => (need.Step, need.Of))]
        );
    }

    /// <summary>The keys that a step has besides those of its time.</summary>
    public static string[] OtherKeys(ProcessKind kind, StepDefinition step) =>
        step.Desk is { } own ? ["needs", .. DeskStepReader.KeysOf(own.Kind)]
        : MarketPart
            .Rounds.Concat(kind == ProcessKind.Monthly ? MarketPart.TiersOf(kind) : [])
            .Any(market => market.Window == step.Name)
            ? ["needs", "share"]
        : ["needs"];

    /// <summary>The step that one is dated after, and so needs.</summary>
    private static string? Followed(Timing? timing) =>
        timing switch
        {
            AtCloseOf close => close.Window,
            OnDays
            {
                First: DayFrom { From: DayOfStep { AtEnd: true } other }
                    and (DaysFrom { Count: > 0 } or BusinessDaysFrom { Count: > 0 })
            } => other.Step,
            _ => null,
        };

    /// <summary>
    /// A step may reach what it cannot do without through other steps. It is then given that need directly as well, so that it
    /// keeps it whatever becomes of those.
    /// </summary>
    private StepRule WithEssentialNeeds(ProcessKind kind, StepRule step, StepOrder stated, ProcessParts parts)
    {
        if (step.Timing is null || !listed.AreComplete)
            return step;
        var indirect = parts
            .EssentialNeeds(step.Definition)
            .Except(step.Needs.Select(need => need with { DaysBefore = 0 }))
            .ToList();
        var reached = stated.AllNeedsOf(step.Name);
        foreach (var dropped in indirect.Except(reached))
            listed.LineOf(kind, step.Name).Fault($"{step.Name} must need {dropped}: the market cannot run it sooner");
        return step with { Needs = [.. step.Needs, .. indirect.Intersect(reached)] };
    }

    /// <summary>By window, each share added to those before it, where that is less than all. A market without one takes the rest.</summary>
    private IEnumerable<(string Window, decimal? Reach)> Reaches(ProcessKind kind, IEnumerable<MarketPart> markets)
    {
        var sum = 0m;
        foreach (var market in markets)
        {
            var share = listed.EntryOf(kind, market.Window)?.Optional("share");
            sum = share is null ? 1 : sum + share.Read(Phrases.Share);
            var reach = decimal.Round(
                decimal.Round(sum, 2 * ReachDecimals),
                ReachDecimals,
                MidpointRounding.ToPositiveInfinity
            );
            if (reach < 1)
                yield return (market.Window, reach);
            if (reach > 1)
            {
                share!.Fault(
                    $"with this share, the shares come to {reach * 100:0.##}%; each adds to those before it, as in 50%, 25% and 25%, "
                        + "and a window without one takes all that is left"
                );
                yield break;
            }
        }
    }

    private void Exceptions(YamlValue section)
    {
        if (!ProcessId.TryParse(section.Key, out var process))
        {
            section.Fault($"'{section.Key}' is not a process; expected a month such as 2027-03, or a year");
            return;
        }

        foreach (var (step, entry) in NamedSteps(section, process.Kind))
        {
            // A window that is moved to other days keeps its own times.
            var usual = (process.IsAnnual ? annual : monthly).Find(step.Name)?.Timing as OnDays;
            exceptionLines[new Need(process, step.Name)] = entry;
            if (Timing(step, entry, new StepPhrases(listed, process.Kind, allowsDates: true), usual) is { } timing)
                exceptions[(process, step.Name)] = timing;
        }
    }

    private Timing? Timing(
        StepDefinition step,
        YamlValue entry,
        StepPhrases phrases,
        OnDays? usual,
        params string[] otherKeys
    )
    {
        entry.WithKeys(step.IsWindow ? ["when", "opens", "closes", .. otherKeys] : ["when", "at", .. otherKeys]);
        var starts = Time(
            entry.Optional(step.IsWindow ? "opens" : "at"),
            usual?.Starts
                ?? step.Kind switch
                {
                    StepKind.Window => windowsOpen,
                    StepKind.Results => resultsDue,
                    _ => stepsDue,
                }
        );
        var ends = step.IsWindow ? Time(entry.Optional("closes"), usual?.Ends ?? windowsClose) : starts;

        return entry
            .Required("when")
            ?.Read<Timing?>(text =>
            {
                if (phrases.Close(text) is { } close)
                {
                    return step.IsWindow ? throw new FormatException("a window needs days of its own")
                        : entry.Optional("at") is not null
                            ? throw new FormatException("a step at a window's close takes no 'at'")
                        : close;
                }

                var (first, last) = phrases.Days(text);
                return first != last && !step.IsWindow
                        ? throw new FormatException($"{step.Name} is not a window, so it takes one day")
                    : starts is null || ends is null ? null
                    : new OnDays(first, starts.Value, last, ends.Value);
            });
    }

    private static LocalTime? Time(YamlValue? value, LocalTime? otherwise = null) =>
        value is null ? otherwise
        : value.TryRead(Phrases.Time, out var time) ? time
        : null;

    private List<(StepDefinition Step, YamlValue Entry)> NamedSteps(YamlValue section, ProcessKind kind)
    {
        List<(StepDefinition, YamlValue)> known = [];
        foreach (var entry in section.Entries())
        {
            try
            {
                known.Add((listed.Named(entry.Key, kind), entry));
            }
            catch (FormatException unknown)
            {
                entry.Fault(unknown.Message);
            }
        }

        return known;
    }
}
