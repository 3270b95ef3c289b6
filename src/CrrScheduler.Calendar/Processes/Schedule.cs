using CrrScheduler.Calendar.Days;
using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>Turns the rules for steps into dates. <see cref="ScheduleCheck"/> says whether those dates can be kept.</summary>
/// <param name="Exceptions">Steps that one process has at another time than the rule gives.</param>
internal sealed record Schedule(
    DateTimeZone Zone,
    WorkingDays BusinessDays,
    StepOrder Monthly,
    StepOrder Annual,
    IReadOnlyDictionary<(ProcessId Process, string Step), Timing> Exceptions
)
{
    /// <summary>The desk's own roles, each with the names of its users.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Roles { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();

    public StepOrder StepsOf(ProcessKind kind) => kind == ProcessKind.Annual ? Annual : Monthly;

    public IReadOnlyList<PlannedStep> Plan(ProcessId process)
    {
        var dates = new ProcessDates(this, process);
        return
        [
            .. from step in StepsOf(process.Kind).Sorted
            let time = dates.TimeOf(step.Name)
                ?? throw new InvalidOperationException($"{step.Name} of {process} has no date.")
            orderby time.Start
            select new PlannedStep(
                process,
                step.Name,
                time.Start,
                time.End,
                [.. step.Needs.Select(need => need.For(process))]
            )
            {
                Desk = step.Definition.Desk,
                Reach = step.Reach,
                Leads =
                [
                    .. step
                        .Needs.Where(need => need.DaysBefore > 0)
                        .Select(need => (need.For(process), need.DaysBefore)),
                ],
            },
        ];
    }

    public Timing? TimingOf(ProcessId process, string step) =>
        Exceptions.GetValueOrDefault((process, step)) ?? StepsOf(process.Kind).Find(step)?.Timing;
}
