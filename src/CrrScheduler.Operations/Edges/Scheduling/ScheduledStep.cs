using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>
/// A step as the calendar names it, with all its jobs: a window's opening and close, or every clearing of a run.
/// </summary>
internal sealed class ScheduledStep
{
    private static readonly StepState[] MostPressingFirst =
    [
        StepState.Failed,
        StepState.Held,
        StepState.Running,
        StepState.Queued,
        StepState.Waiting,
        StepState.Succeeded,
    ];

    private ScheduledStep(IEnumerable<Step> parts)
    {
        Parts =
        [
            .. parts.OrderBy(part => part.Part == Window.ClosePart).ThenBy(part => part.Id, StringComparer.Ordinal),
        ];
        Window = Parts.FirstOrDefault(part => part.Part == Window.OpenPart) is { } opening
            ? new Window(opening, Parts[^1])
            : null;
    }

    public IReadOnlyList<Step> Parts { get; }

    public Window? Window { get; }

    public string Key => Parts[0].Key;

    public ProcessId Process => Parts[0].Process;

    public string Name => Parts[0].Name;

    public string ShortTitle => Parts[0].ShortTitle;

    public string Title => $"{Process.Title}: {ShortTitle}";

    /// <inheritdoc cref="Step.Desk"/>
    public DeskStep? Desk => Parts[0].Desk;

    /// <inheritdoc cref="Step.IsPublic"/>
    public bool IsPublic => Parts[0].IsPublic;

    public StepKind Kind => Steps.Find(Process.Kind, Name)?.Kind ?? StepKind.Work;

    public StepTime Due => TimeBy(part => part.DueAt);

    public StepTime Planned => TimeBy(part => part.PlannedAt);

    /// <summary>The parts that do the step's own work, which a reminder ahead of it does not.</summary>
    internal IEnumerable<Step> Timely => Parts[0].Part.Length == 0 ? [Parts[0]] : Parts;

    /// <summary>The part that most needs attention.</summary>
    public Step Foremost => Parts.MinBy(part => Array.IndexOf(MostPressingFirst, part.State))!;

    public StepState State => Foremost.State;

    public bool IsSkipped => Parts.Any(part => part.Skipped);

    public Instant? FinishedAt => State == StepState.Succeeded ? Parts.Max(part => part.FinishedAt) : null;

    /// <summary>In time order, and steps of one moment in the order in which they run.</summary>
    public static IReadOnlyList<ScheduledStep> From(IEnumerable<Step> steps) =>
        [
            .. steps
                .GroupBy(step => step.Key)
                .Select(parts => new ScheduledStep(parts))
                .OrderBy(step => step.Due.Start)
                .ThenBy(step => step.Process.ToString(), StringComparer.Ordinal)
                .ThenBy(step => Steps.All(step.Process.Kind).TakeWhile(earlier => earlier.Name != step.Name).Count()),
        ];

    internal StepTime TimeBy(Func<Step, Instant> time) =>
        Window is null ? new(Timely.Max(time), null) : new(time(Window.Opening), time(Window.Closing));
}

/// <param name="Closes">Null unless the step is a window.</param>
internal sealed record StepTime(Instant Start, Instant? Closes);
