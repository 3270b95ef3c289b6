using CrrScheduler.Calendar.Processes;

namespace CrrScheduler.Files.Calendars;

/// <summary>The steps that a calendar file gives its processes, the desk's own too, with a fault for each that a part lacks.</summary>
internal sealed class ListedSteps
{
    private readonly Dictionary<(ProcessKind Kind, string Step), (StepDefinition Step, YamlValue Entry)> listed = [];
    private readonly HashSet<(ProcessKind Kind, string Step)> missing = [];
    private readonly Dictionary<ProcessKind, (YamlValue Section, ProcessParts Parts)> processes = [];

    public ListedSteps(YamlValue root, DeskStepReader desk)
    {
        if (root.Optional(Word(ProcessKind.Annual)) is { } annual && annual.Entries().Count > 0)
            Read(annual, ProcessKind.Annual, desk);
        if (root.Required(Word(ProcessKind.Monthly)) is { } monthly)
            Read(monthly, ProcessKind.Monthly, desk);
    }

    /// <summary>False where a part lacks a step, so that what the others must need is not known yet.</summary>
    public bool AreComplete => missing.Count == 0;

    public static string Word(ProcessKind kind) => kind == ProcessKind.Monthly ? "monthly" : "annual";

    /// <summary>Null where the file leaves the process out.</summary>
    public ProcessParts? PartsOf(ProcessKind kind) => processes.GetValueOrDefault(kind).Parts;

    /// <summary>In the market's own order and then by name, so that the order of the file's lines changes nothing.</summary>
    public IEnumerable<StepDefinition> Of(ProcessKind kind) =>
        PartsOf(kind) is null
            ? []
            : Steps
                .All(kind)
                .Where(step => step.Usual is not null || listed.ContainsKey((kind, step.Name)))
                .Concat(
                    listed
                        .Where(each => each.Key.Kind == kind && each.Value.Step.Desk is not null)
                        .Select(each => each.Value.Step)
                        .OrderBy(step => step.Name, StringComparer.Ordinal)
                );

    /// <summary>Null for a step that the file leaves at its usual time.</summary>
    public YamlValue? EntryOf(ProcessKind kind, string step) => listed.GetValueOrDefault((kind, step)).Entry;

    /// <summary>Where a fault of the step belongs.</summary>
    public YamlValue LineOf(ProcessKind kind, string step) => EntryOf(kind, step) ?? processes[kind].Section;

    /// <summary>The step that another line names. One that is reported as missing is not reported again.</summary>
    public StepDefinition Named(string text, ProcessKind kind)
    {
        var name = NameOf(text);
        return Of(kind).FirstOrDefault(step => step.Name == name)
            ?? (missing.Contains((kind, name)) ? Steps.Find(kind, name) : null)
            ?? throw new FormatException(
                PartsOf(kind) is null
                    ? $"this calendar has no {Word(kind)} process"
                    : $"'{text}' is not a step of the {Word(kind)} process, which has: "
                        + string.Join(", ", Of(kind).Select(step => step.Name))
            );
    }

    /// <summary>The first round may be written with its number, like the others.</summary>
    private static string NameOf(string text) =>
        Phrases.Is(text, "auction-1-(window|run|results)", out var parts)
            ? $"auction-{parts[0]}"
            : text.ToLowerInvariant();

    private void Read(YamlValue section, ProcessKind kind, DeskStepReader desk)
    {
        foreach (var entry in section.Entries())
        {
            var name = NameOf(entry.Key);
            var step = Steps.Find(kind, name) ?? desk.Read(name, entry);
            if (step is null)
                entry.Fault(Unknown(entry.Key, kind));
            else if (!listed.TryAdd((kind, name), (step, entry)))
                entry.Fault($"{name} is given twice; it is also on line {listed[(kind, name)].Entry.Line}");
        }

        var names = listed.Keys.Where(key => key.Kind == kind).Select(key => key.Step).ToHashSet();
        var parts = new ProcessParts(kind, names, PartsOf(ProcessKind.Annual));
        processes[kind] = (section, parts);
        foreach (var (step, wantedBy) in parts.Missing())
        {
            missing.Add((kind, step));
            section.Fault($"{section.Key} has no step {step}, which {wantedBy} cannot do without");
        }
    }

    private static string Unknown(string name, ProcessKind kind)
    {
        var known = Steps.All(kind).Where(step => !MarketPart.Rounds.Skip(2).Any(round => round.Has(step.Name)));
        return $"'{name}' is not a step of the {Word(kind)} process, which can have: "
            + $"{string.Join(", ", known.Select(step => step.Name))}, and rounds up to {Steps.MostRounds}; "
            + "a step of the desk's own has 'task', 'notice' or 'wait-for'";
    }
}
