using CrrScheduler.Calendar;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>A draft of new times for planned steps. It changes no step: it works out what else must move.</summary>
internal sealed class ScheduleDraft
{
    private readonly ILookup<string, Step> _named;
    private readonly Dictionary<Step, Instant> _times = [];
    private readonly HashSet<Step> _repeated = [];

    public ScheduleDraft(IReadOnlyList<Step> steps, MarketCalendar calendar, Instant now)
    {
        Steps = ScheduledStep.From(steps);
        Calendar = calendar;
        Now = now;
        _named = steps
            .SelectMany(step => new[] { step.Id, step.Key }.Distinct(), (step, name) => (step, name))
            .ToLookup(pair => pair.name, pair => pair.step);
    }

    public IReadOnlyList<ScheduledStep> Steps { get; }

    public MarketCalendar Calendar { get; }

    public Instant Now { get; }

    public IEnumerable<ScheduledStep> Changed =>
        Steps.Where(step => step.Parts.Any(part => Moves(part) || Repeats(part)));

    public Instant DueOf(Step step) => _times.GetValueOrDefault(step, step.DueAt);

    public bool Moves(Step step) => DueOf(step) != step.DueAt;

    public bool Repeats(Step step) => _repeated.Contains(step);

    public bool IsFinished(Step step) => step.State == StepState.Succeeded && !Repeats(step);

    /// <summary>A skipped step hands its own needs on.</summary>
    public IEnumerable<Step> NeedsOf(Step step) =>
        step
            .Needs.SelectMany(need => _named[need])
            .SelectMany(need => need.Skipped ? NeedsOf(need) : [need])
            .Distinct();

    public void Put(Step step, Instant due) =>
        _times[step] = IsFinished(step)
            ? throw new InvalidOperationException($"{step.Id} is finished and cannot move.")
            : due;

    /// <summary>Has a step run afresh, whatever became of it so far.</summary>
    public void Repeat(Step step) => _repeated.Add(step);

    /// <summary>Moves every step that would otherwise come before one that it needs, and no further than it must.</summary>
    public void KeepOrder()
    {
        var settled = new HashSet<Step>();
        foreach (var step in Steps.SelectMany(step => step.Parts))
            Settle(step);

        void Settle(Step step)
        {
            if (IsFinished(step) || !settled.Add(step))
                return;
            var needs = NeedsOf(step).Where(need => !IsFinished(need)).ToList();
            needs.ForEach(Settle);
            if (needs.Count > 0 && step.Part != Window.ClosePart && needs.Append(step).Any(_times.ContainsKey))
                Follow(step, needs);
        }
    }

    private void Follow(Step step, List<Step> needs)
    {
        var due = DueOf(step);
        var ready = needs.Max(DueOf);
        // A step that was due together with what it needs, as a clearing is with its window's close, stays with it.
        var together = needs.Exists(need => need.DueAt == step.DueAt);
        if (together && step.Part != Window.OpenPart && !_times.ContainsKey(step))
        {
            if (ready >= Now)
                Put(step, ready);
            return;
        }

        if (due > ready || (due == ready && (together || _times.ContainsKey(step))))
            return;
        Put(step, together ? Instant.Max(ready, Now) : Calendar.NextLike(due, Instant.Max(ready, Now)));
        if (
            step.Part == Window.OpenPart
            && _named[step.Key].Single(part => part.Part == Window.ClosePart) is var closing
        )
            Put(closing, Calendar.CloseOfEqualLength(due, DueOf(closing), DueOf(step)));
    }
}
