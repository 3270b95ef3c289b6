using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Pages.Operator;

/// <summary>Lays steps out over a run of days: a lane for each strand of a process, and positions in percent.</summary>
internal sealed class Gantt(MarketCalendar calendar, DateInterval days)
{
    // The working day gets most of a day's width, so that a window of nine hours is a bar and not a sliver.
    private const double FirstHour = 8,
        LastHour = 17,
        Night = 0.1;

    public DateInterval Days => days;

    public static IEnumerable<IGrouping<string, ScheduledStep>> Lanes(IEnumerable<ScheduledStep> steps) =>
        steps.GroupBy(step =>
            step switch
            {
                { Market: { } market } => Show.Sentence(market.StageTitle),
                { Name: Steps.MigrationWindow or Steps.LoadMigration } => "Load migration",
                { Name: Steps.ForecastLoadWindow or Steps.HistoricalLoadWindow or Steps.Eligibility } =>
                    "Load and eligibility",
                _ when VersionOf(step) is not null => "Network model",
                _ => step.ShortTitle,
            }
        );

    /// <summary>"v2" for that version of the network model.</summary>
    public static string? VersionOf(ScheduledStep step) =>
        step.Desk is null && step.Name.StartsWith(Steps.Fnm, StringComparison.Ordinal)
            ? step.Name[Steps.Fnm.Length..].TrimStart('-')
            : null;

    /// <summary>When it happened, or else when it will. The clock closes a window, however late its job is.</summary>
    public static StepTime Actual(ScheduledStep step) =>
        step.Window is { } window
            ? new(window.Opening.FinishedAt ?? window.Opens, window.Closes)
            : new(step.FinishedAt ?? step.Due.Start, null);

    /// <summary>Whether the difference from the plan is large enough to draw.</summary>
    public static bool Strays(ScheduledStep step) =>
        Math.Abs((Actual(step).Start - step.Planned.Start).TotalHours) >= 1 || step.Due.Closes != step.Planned.Closes;

    public bool Shows(StepTime time) => At(time.Closes ?? time.Start) >= 0 && At(time.Start) <= 100;

    public bool Shows(ScheduledStep step) => Shows(Actual(step)) || Shows(step.Planned);

    public string Place(StepTime time) =>
        time.Closes is { } closes ? Between(time.Start, closes) : $"left:{At(time.Start):0.###}%";

    /// <summary>
    /// Like <see cref="Place"/>, but a marker stays clear of its day's edges, where it would seem to be in two.
    /// </summary>
    public string Mark(StepTime time) =>
        time.Closes is null ? $"left:{At(time.Start, margin: 0.35):0.###}%" : Place(time);

    public string Between(Instant one, Instant other)
    {
        var left = Math.Clamp(At(Instant.Min(one, other)), 0, 100);
        var right = Math.Clamp(At(Instant.Max(one, other)), 0, 100);
        return $"left:{left:0.###}%;width:{right - left:0.###}%";
    }

    private double At(Instant moment, double margin = 0)
    {
        var local = moment.InZone(calendar.Zone);
        var hour = local.TimeOfDay.TickOfDay / (double)NodaConstants.TicksPerHour;
        var share =
            hour < FirstHour ? Night * hour / FirstHour
            : hour <= LastHour ? Night + ((1 - (2 * Night)) * (hour - FirstHour) / (LastHour - FirstHour))
            : 1 - (Night * (24 - hour) / (24 - LastHour));
        return 100 * (Period.DaysBetween(days.Start, local.Date) + Math.Clamp(share, margin, 1 - margin)) / days.Length;
    }
}
