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
    public StepOrder StepsOf(ProcessKind kind) => kind == ProcessKind.Annual ? Annual : Monthly;

    public IReadOnlyList<PlannedStep> Plan(ProcessId process) =>
        [
            .. from step in StepsOf(process.Kind).Sorted
            let time = TimeOf(process, step.Name)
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
                Leads =
                [
                    .. step
                        .Needs.Where(need => need.DaysBefore > 0)
                        .Select(need => (need.For(process), need.DaysBefore)),
                ],
            },
        ];

    public Timing? TimingOf(ProcessId process, string step) =>
        Exceptions.GetValueOrDefault((process, step)) ?? StepsOf(process.Kind).Find(step)?.Timing;

    /// <summary>Null where the step is missing, or is set on a day that its month lacks.</summary>
    public (Instant Start, Instant End)? TimeOf(ProcessId process, string step) =>
        TimingOf(process, step) switch
        {
            AtCloseOf close when TimeOf(process, close.Window) is { } window => (window.End, window.End),
            OnDays days
                when days.First.For(process, BusinessDays) is { } first
                    && days.Last.For(process, BusinessDays) is { } last => (
                Zone.WhenClockReaches(first.At(days.Starts)),
                Zone.WhenClockReaches(last.At(days.Ends))
            ),
            _ => null,
        };
}
