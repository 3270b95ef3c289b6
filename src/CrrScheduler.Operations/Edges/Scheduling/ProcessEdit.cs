using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>
/// What a new calendar adds to a planned process, and takes from it. Until the process begins, that can be anything. From then on
/// participants have acted on its tiers, rounds and shares, so only the desk's own steps come and go.
/// </summary>
internal sealed class ProcessEdit
{
    private readonly List<Step> _rows;
    private readonly MarketCalendar _calendar;

    /// <param name="rows">The process's steps as they are.</param>
    /// <param name="fresh">Those that the new calendar would give it.</param>
    public ProcessEdit(ProcessId process, List<Step> rows, List<Step> fresh, MarketCalendar calendar, Instant now)
    {
        _rows = rows;
        _calendar = calendar;
        Process = process;
        HasBegun = rows.Exists(step => step.Attempts > 0 || step.State == StepState.Succeeded);
        var isSelling = rows.Exists(step =>
            step.State != StepState.Succeeded && MarketSteps.MarketOf(process, step.Name)?.ResultsStep == step.Name
        );
        // The new calendar's dates and needs fit its own parts, and would let the old ones run out of order.
        if (HasBegun && isSelling && !PartsIn(rows).SetEquals(PartsIn(fresh)))
        {
            Warnings.Add(
                $"{process.Title} has begun with other parts than the new calendar's, so it keeps all its steps and their times."
            );
            return;
        }

        // An earlier calendar took all its steps, and its time has passed since.
        if (rows.Count == 0 && fresh.Exists(step => step.DueAt < now))
            return;

        Fresh = fresh;
        Added =
        [
            .. fresh
                .ExceptBy(rows.Select(step => step.Id), step => step.Id)
                .Where(step => !HasBegun || CanJoin(step, now)),
        ];
        Dropped =
        [
            .. rows.ExceptBy(fresh.Select(step => step.Id), step => step.Id)
                .Where(step => !HasBegun || step is { Desk: not null, State: not StepState.Succeeded }),
        ];
        Warnings.AddRange(
            from step in ScheduledStep.From(Added)
            where step.Due.Start < now
            select $"{step.Title} is added with a time that is past, so it is due at once."
        );
        Warnings.AddRange(
            from step in Dropped
            where HasBegun && step.Desk!.Kind != DeskStepKind.Notice
            select $"{step.Title} is not done, and nothing will wait for it any more."
        );
        if (HasBegun && isSelling && Reshared.Any())
            Warnings.Add($"{process.Title} has begun, so its tiers and rounds keep their shares.");
    }

    public ProcessId Process { get; }

    public bool HasBegun { get; }

    /// <summary>The steps whose times and needs the process takes. None where it stays as it is.</summary>
    public List<Step> Fresh { get; } = [];

    public List<Step> Added { get; } = [];

    public List<Step> Dropped { get; } = [];

    public List<string> Warnings { get; } = [];

    private IEnumerable<(Step Row, Step Fresh)> Kept =>
        from row in _rows
        join fresh in Fresh on row.Id equals fresh.Id
        where row.State != StepState.Succeeded
        select (row, fresh);

    private IEnumerable<(Step Row, Step Fresh)> Reshared => Kept.Where(pair => pair.Row.Reach != pair.Fresh.Reach);

    /// <summary>What happens to its steps besides moving. Read it before <see cref="Redefine"/>.</summary>
    public IEnumerable<(Step Step, string Action, string What)> Changes() =>
        [
            .. from step in ScheduledStep.From(Added)
            where !_rows.Exists(row => row.Name == step.Name)
            select (step.Parts[0], "add-step", $"{step.ShortTitle} is added, on {_calendar.Format(step.Due)}."),
            .. from step in ScheduledStep.From(Dropped)
            where !Fresh.Exists(fresh => fresh.Name == step.Name)
            select (step.Parts[0], "drop-step", $"{step.ShortTitle} is dropped."),
            .. from pair in Reshared
            where !HasBegun && pair.Row.Part == Window.OpenPart
            let share = MarketSteps.ShareOf(Process, pair.Row.Name, pair.Fresh.Reach ?? 1)
            select (pair.Fresh, "change-step", $"{pair.Row.ShortTitle} has a new share. {share}"),
            .. from pair in Kept
            where pair.Row.Desk != pair.Fresh.Desk
            select (pair.Fresh, "change-step", $"{pair.Fresh.ShortTitle} is changed."),
        ];

    /// <summary>Gives the steps that stay their new shares, and the desk's own their new text, role or input.</summary>
    public void Redefine()
    {
        foreach (var (row, fresh) in Kept)
        {
            if (!HasBegun)
                row.Reach = fresh.Reach;
            if (row.Desk == fresh.Desk)
                continue;
            row.Desk = fresh.Desk;
            if (row.Hold is HoldKind.Task or HoldKind.MissingInput)
                row.Reset();
        }
    }

    /// <summary>Without those that every process has: a release may add one of them, which a begun process then lacks.</summary>
    private HashSet<string> PartsIn(List<Step> steps) =>
        [
            .. steps
                .Where(step => step.Desk is null)
                .Select(step => step.Name)
                .Except(Steps.ThroughSettlement(Process.Kind).Except(Steps.Of(Process.Kind)).Select(step => step.Name)),
        ];

    /// <summary>A step of the desk's own joins a running process if it can still keep a step back, or else if its time is to come.</summary>
    private bool CanJoin(Step step, Instant now)
    {
        var dependants = (
            from row in _rows
            join fresh in Fresh on row.Id equals fresh.Id
            where fresh.Needs.Contains(step.Key)
            select row
        ).ToList();
        return step.Desk is not null
            && (
                dependants.Count == 0
                    ? step.DueAt > now
                    : dependants.Exists(row => row.State is not (StepState.Succeeded or StepState.Running))
            );
    }
}
