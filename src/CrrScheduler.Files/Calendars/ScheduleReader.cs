using CrrScheduler.Calendar.Days;
using CrrScheduler.Calendar.Processes;
using NodaTime;

namespace CrrScheduler.Files.Calendars;

/// <summary>Reads the steps of a calendar file: its times, both processes and their exceptions.</summary>
internal sealed class ScheduleReader
{
    private readonly Dictionary<(ProcessKind Kind, string Step), YamlValue> stepLines = [];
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
        monthly = Process(root, ProcessKind.Monthly);
        annual = Process(root, ProcessKind.Annual);
        foreach (var entry in root.Optional("exceptions")?.Entries() ?? [])
            Exceptions(entry);
    }

    /// <summary>The schedule, with a fault on the line of each step whose dates cannot be kept.</summary>
    public Schedule Check(DateTimeZone zone, WorkingDays businessDays)
    {
        var schedule = new Schedule(zone, businessDays, monthly, annual, exceptions);
        foreach (var flaw in new ScheduleCheck(schedule).Flaws())
        {
            var exception = flaw
                .Blame.Select(exceptionLines.GetValueOrDefault)
                .FirstOrDefault(line => line is not null);
            (exception ?? stepLines[(flaw.Kind, flaw.Step)]).Fault(flaw.Cause);
        }

        return schedule;
    }

    private StepOrder Process(YamlValue root, ProcessKind kind)
    {
        var section = root.Required(StepPhrases.Word(kind));
        foreach (var (step, entry) in KnownSteps(section, kind))
            stepLines[(kind, step.Name)] = entry;

        // In the market's own order, so that the order of the file's lines changes nothing.
        List<StepRule> rules = [];
        foreach (var step in Steps.ThroughSettlement(kind))
        {
            if (stepLines.TryGetValue((kind, step.Name), out var entry))
                rules.Add(Rule(step, entry, new StepPhrases(kind, allowsDates: false)));
            else if (step.UsualTiming is not null)
                rules.Add(UsualRule(kind, step, section ?? root));
            else
                section?.Fault($"{section.Key} has no step {step.Name}, which the market cannot do without");
        }

        var order = new StepOrder(rules);
        foreach (var cycle in order.Cycles)
            stepLines[(kind, cycle[0])]
                .Fault($"these steps wait for each other in a cycle: {string.Join(" needs ", cycle)}");
        return order;
    }

    private StepRule UsualRule(ProcessKind kind, StepDefinition step, YamlValue section)
    {
        stepLines[(kind, step.Name)] = section;
        return new StepRule(step, stepsDue is { } due ? step.UsualTiming!(due) : null, step.EssentialNeeds);
    }

    private StepRule Rule(StepDefinition step, YamlValue entry, StepPhrases phrases)
    {
        var timing = Timing(step, entry, phrases, usual: null, "needs");
        var needs = entry.Optional("needs")?.ReadEach(phrases.Need) ?? [];
        if (timing is AtCloseOf close)
            needs.Insert(0, close.Window);

        var kept = needs.Select(need => need with { DaysBefore = 0 });
        foreach (var dropped in step.EssentialNeeds.Except(kept).Where(_ => timing is not null))
            entry.Fault($"{step.Name} must need {dropped}: the market cannot run it sooner");
        return new StepRule(
            step,
            timing,
            [.. needs.OrderByDescending(need => need.DaysBefore).DistinctBy(need => (need.Step, need.Of))]
        );
    }

    private void Exceptions(YamlValue section)
    {
        if (!ProcessId.TryParse(section.Key, out var process))
        {
            section.Fault($"'{section.Key}' is not a process; expected a month such as 2027-03, or a year");
            return;
        }

        foreach (var (step, entry) in KnownSteps(section, process.Kind))
        {
            // A window that is moved to other days keeps its own times.
            var usual = (process.IsAnnual ? annual : monthly).Find(step.Name)?.Timing as OnDays;
            exceptionLines[new Need(process, step.Name)] = entry;
            if (Timing(step, entry, new StepPhrases(process.Kind, allowsDates: true), usual) is { } timing)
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

    private static List<(StepDefinition Step, YamlValue Entry)> KnownSteps(YamlValue? section, ProcessKind kind)
    {
        List<(StepDefinition, YamlValue)> known = [];
        foreach (var entry in section?.Entries() ?? [])
        {
            try
            {
                known.Add((StepPhrases.Step(entry.Key, kind), entry));
            }
            catch (FormatException unknown)
            {
                entry.Fault(unknown.Message);
            }
        }

        return known;
    }
}
