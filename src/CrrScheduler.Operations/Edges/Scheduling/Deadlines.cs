using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>The promises to participants that a draft timetable would break.</summary>
internal static class Deadlines
{
    public static IEnumerable<string> Broken(ScheduleDraft draft) =>
        draft
            .Changed.SelectMany(step => BrokenBy(step, draft).Select(what => $"{step.Title} {what}."))
            .Concat(ShortLeads(draft));

    private static IEnumerable<string> ShortLeads(ScheduleDraft draft) =>
        from planned in draft.Changed.Select(step => step.Process).Distinct().SelectMany(draft.Calendar.Plan)
        from lead in planned.Leads
        from earlier in draft.Steps.Where(step => step.Key == Step.KeyOf(lead.Need.Process, lead.Need.Step))
        from later in draft.Steps.Where(step => step.Key == Step.KeyOf(planned.Process, planned.Name))
        where
            draft.Changed.Intersect([earlier, later]).Any()
            && DayOf(earlier, draft).PlusDays(lead.Days) > DayOf(later, draft)
        select $"{later.Title} will be less than {lead.Days} days after {earlier.Title}.";

    private static LocalDate DayOf(ScheduledStep step, ScheduleDraft draft) =>
        draft.Calendar.DateOf(step.TimeBy(draft.DueOf).Start);

    private static IEnumerable<string> BrokenBy(ScheduledStep step, ScheduleDraft draft)
    {
        var calendar = draft.Calendar;
        var time = step.TimeBy(draft.DueOf);
        var term = step.Process.Term;
        var planned = step.Planned.Start;
        if (IsPublication(step) && time.Start > planned)
            yield return $"will be published on {calendar.Format(time.Start)}, later than the planned {calendar.Format(planned)}";
        if (step.Kind == StepKind.Results && time.Start >= calendar.StartOf(term.Start))
            yield return $"will come after the term has begun on {term.Start:d MMMM uuuu}";
        if (
            step.Name == Steps.LoadMigration
            && term.Start.PlusMonths(-1) is var effective
            && time.Start >= calendar.StartOf(effective)
        )
            yield return $"will run after it takes effect on {effective:d MMMM uuuu}";
        if (IsShortened(step, time, draft))
            yield return "will be shorter than it was";
        foreach (var day in step.Parts.Where(draft.Moves).Select(part => calendar.DateOf(draft.DueOf(part))).Distinct())
        {
            if (!calendar.IsBusinessDay(day))
                yield return $"falls on {day:dddd d MMMM}, which is not a business day";
        }
    }

    private static bool IsPublication(ScheduledStep step) =>
        step.Kind == StepKind.Results
        || step.Desk is { IsPublic: true, Kind: DeskStepKind.Notice }
        || step.Name
            is Steps.Fnm
                or Steps.FnmV0
                or Steps.FnmV1
                or Steps.FnmV2
                or Steps.FnmV3
                or Steps.SetAside
                or Steps.CreditMargins;

    private static bool IsShortened(ScheduledStep step, StepTime time, ScheduleDraft draft) =>
        step.Window switch
        {
            null => false,
            { Opening.State: StepState.Succeeded } window => time.Closes < window.Closes,
            var window => time.Closes < draft.Calendar.CloseOfEqualLength(window.Opens, window.Closes, time.Start),
        };
}
