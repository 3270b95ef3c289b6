using CrrScheduler.Calendar.Days;
using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>Something that makes a schedule impossible to keep.</summary>
/// <param name="Blame">The step's own process and name, then those of the steps whose dates play a part.</param>
internal sealed record ScheduleFlaw(ProcessKind Kind, string Step, string Cause, IReadOnlyList<Need> Blame);

/// <summary>Tries a schedule on every arrangement of weekdays and holidays that a year can have.</summary>
internal sealed class ScheduleCheck(Schedule schedule)
{
    // Weekdays and leap years repeat every 28 years, so any such run shows every kind of year.
    private const int CycleYears = 28;
    private const int FirstYear = 2026;

    // Easter has no such cycle, so a calendar that follows it is tried on the rest of the century.
    private const int LastEasterYear = 2099;

    private readonly Dictionary<ProcessId, ProcessDates> dates = [];

    /// <summary>Each flaw once, in the first process that shows it. A step that is missing is passed over.</summary>
    public IEnumerable<ScheduleFlaw> Flaws()
    {
        var found = new HashSet<(ProcessKind, string Step, string About, Need? Exception)>();
        foreach (var process in Processes())
        {
            foreach (var step in schedule.StepsOf(process.Kind).Sorted)
            {
                foreach (var (about, cause, other) in Flaws(process, step))
                {
                    List<Need> blame =
                    [
                        .. DatedBy(new Need(process, step.Name)),
                        .. other is { } need ? DatedBy(need) : [],
                    ];
                    var moved = blame
                        .Where(need => schedule.Exceptions.ContainsKey((need.Process, need.Step)))
                        .Cast<Need?>();
                    if (found.Add((process.Kind, step.Name, about, moved.FirstOrDefault())))
                        yield return new ScheduleFlaw(
                            process.Kind,
                            step.Name,
                            $"in the process for {process}, {cause}",
                            blame
                        );
                }
            }
        }
    }

    private IEnumerable<(string About, string Cause, Need? Other)> Flaws(ProcessId process, StepRule step)
    {
        if (DatesOf(process).TimeOf(step.Name) is not var (start, end))
        {
            if (WhyUndated(DatesOf(process), step.Name) is { } lack)
                yield return ("day", $"{step.Name} has no date: {lack}", null);
            yield break;
        }

        if (step.Definition.IsWindow && end <= start)
            yield return ("length", $"{step.Name} closes ({Clock(end)}) no later than it opens ({Clock(start)})", null);
        if (step.Definition.Kind == StepKind.Results && DateOf(start) >= process.Term.Start)
            yield return ("term", $"{step.Name} ({Clock(start)}) is not before the term of its CRRs starts", null);
        if (step.Name == Steps.Settlement && DateOf(start) <= process.Term.End)
            yield return ("term", $"{step.Name} ({Clock(start)}) is not after its month has ended", null);

        foreach (var rule in step.Needs)
        {
            var need = rule.For(process);
            if (DatesOf(need.Process).TimeOf(need.Step) is { } needed && Gap(rule, needed.End, start) is { } gap)
            {
                var name = need.Process == process ? need.Step : $"{need.Step} of {need.Process}";
                var cause = $"{step.Name} ({Clock(start)}) {gap} {name} ({Clock(needed.End)}), which it needs";
                yield return (rule.ToString(), cause, need);
            }
        }
    }

    // Across processes, even the same moment is refused: that is what rules out a cycle through several of them.
    private string? Gap(NeedRule rule, Instant needed, Instant start) =>
        start < needed ? "is dated before"
        : start == needed && rule.Of is not null ? "is dated no later than"
        : rule.DaysBefore > 0 && DateOf(needed).PlusDays(rule.DaysBefore) > DateOf(start)
            ? $"is less than {rule.DaysBefore} days after"
        : null;

    /// <summary>Null where the fault is that of a step that it is dated from.</summary>
    private string? WhyUndated(ProcessDates own, string step)
    {
        if (own.DatedFrom(step).Contains(step))
            return "it is counted from itself, directly or through other steps";
        return schedule.TimingOf(own.Process, step) is OnDays days
            ? (days.First.For(own) is null ? days.First : days.Last).Lack(own)
            : null;
    }

    private IEnumerable<Need> DatedBy(Need step) =>
        DatesOf(step.Process).DatedFrom(step.Step).Select(source => step with { Step = source }).Prepend(step);

    private ProcessDates DatesOf(ProcessId process) =>
        dates.TryGetValue(process, out var known) ? known : dates[process] = new ProcessDates(schedule, process);

    private IEnumerable<ProcessId> Processes()
    {
        var years = new SortedSet<int>(Enumerable.Range(FirstYear, CycleYears));
        foreach (var holiday in schedule.BusinessDays.Holidays)
        {
            years.UnionWith(
                holiday switch
                {
                    OneOffHoliday once => Around(once.Date.Year, 2),
                    YearlyHoliday { Until: { } until } => Around(until, CycleYears),
                    YearlyHoliday { From: > FirstYear and var from } => Enumerable.Range(from, CycleYears),
                    _ => [],
                }
            );
        }

        if (schedule.BusinessDays.Holidays.Any(holiday => holiday is YearlyHoliday { FollowsEaster: true }))
            years.UnionWith(Enumerable.Range(FirstYear, LastEasterYear - FirstYear + 1));
        years.UnionWith(schedule.Exceptions.Keys.SelectMany(moved => Around(moved.Process.Year, 2)));

        // Years gone by come last, so that a flaw is named by a month that the operator still has to run.
        return years
            .OrderBy(year => year < FirstYear)
            .SelectMany(year =>
                Enumerable.Range(1, 12).Select(month => ProcessId.Monthly(year, month)).Prepend(ProcessId.Annual(year))
            );

        static IEnumerable<int> Around(int year, int reach) => Enumerable.Range(year - reach, (2 * reach) + 1);
    }

    private LocalDate DateOf(Instant instant) => instant.InZone(schedule.Zone).Date;

    private string Clock(Instant instant) => $"{instant.InZone(schedule.Zone).LocalDateTime:uuuu-MM-dd HH:mm}";
}
