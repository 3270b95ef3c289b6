using CrrScheduler.Calendar;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Starting;

/// <summary>New times for the steps of a process that is planned after it should have begun.</summary>
/// <param name="pace">
/// Null keeps each of the calendar's times that can still be kept. Otherwise the process runs at once, and each window and each
/// review lasts this long.
/// </param>
internal sealed class CatchUpSchedule(MarketCalendar calendar, Instant now, Duration? pace)
{
    /// <summary>Lets the steps before a window finish, so that it does not open late and hold.</summary>
    private static readonly Duration Lead = Duration.FromMinutes(1);

    /// <summary>A window that has to move is open for a working day at least.</summary>
    private static readonly Duration ShortestWindow = Duration.FromHours(8);

    private readonly Instant start = Instant.FromUnixTimeSeconds((now.ToUnixTimeSeconds() / 60) * 60);

    /// <param name="others">The unfinished steps of other processes.</param>
    public void Apply(IReadOnlyList<Step> steps, IEnumerable<Step> others)
    {
        var named = steps
            .Concat(others)
            .SelectMany(step => new[] { step.Id, step.Key }.Distinct(), (step, name) => (step, name))
            .ToLookup(pair => pair.name, pair => pair.step);
        var unsettled = steps.ToHashSet();
        foreach (var step in steps)
            Settle(step);

        void Settle(Step step)
        {
            if (!unsettled.Remove(step))
                return;
            var needs = step.Needs.SelectMany(need => named[need]).ToList();
            needs.ForEach(Settle);
            var ready = needs.Select(need => need.DueAt).Append(start).Max();
            // What comes after the term has begun, such as settlement, cannot be hurried.
            step.DueAt =
                pace is { } length && step.PlannedAt < calendar.StartOf(step.Process.Term.Start)
                    ? Paced(step, ready, length)
                    : Kept(step, ready, needs);
        }
    }

    private static Instant Paced(Step step, Instant ready, Duration length) =>
        step.Part == Window.OpenPart ? ready + Lead
        : step.Part == Window.ClosePart || MarketSteps.MarketOf(step.Process, step.Name)?.ResultsStep == step.Name
            ? ready + length
        : ready;

    private Instant Kept(Step step, Instant ready, List<Step> needs) =>
        step.Part == Window.ClosePart && needs.Exists(opening => opening.DueAt != opening.PlannedAt)
            ? Instant.Max(step.PlannedAt, calendar.NextLike(step.PlannedAt, ready + ShortestWindow))
        : step.PlannedAt >= ready ? step.PlannedAt
        : ready == start ? (step.Part == Window.OpenPart ? start + Lead : start)
        : step.Part != Window.OpenPart && needs.Exists(need => need.PlannedAt == step.PlannedAt) ? ready
        : calendar.NextLike(step.PlannedAt, ready);
}
