using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Api;

/// <summary>The body of an operator's action that needs nothing but its reason.</summary>
internal sealed record Because(string Reason);

internal sealed class ScheduleRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Operator.MapGet("/today", async (ScheduleStatus board) => TodayView.Of(await board.TodayAsync()))
            .WithSummary("What needs a person, what is open and what is next.");
        api.Operator.MapGet("/steps/{process}", async (ScheduleStatus board, ProcessId process) =>
                (await board.StepsAsync(process)).Select(StepView.Of)
            )
            .WithSummary("A process's steps, planned against actual.");
        api.Operator.MapGet("/steps/{process}/{name}", async (ScheduleStatus board, string process, string name) =>
                HistoryView.Of(await board.HistoryAsync($"{process}/{name}"))
            )
            .WithSummary("A step's needs, jobs, attempts and audit trail.");
        api.Operator.MapGet(
                "/steps/{process}/{name}/{part}/case",
                async (ClearingAttempts attempts, string process, string name, string part) =>
                    Download.Zip($"{process}-{name}-{part}", await attempts.CaseAsync($"{process}/{name}/{part}"))
            )
            .WithSummary("The case that a clearing froze, as a zip, whether or not it cleared.");
        foreach (var command in Enum.GetValues<StepCommand>())
        {
            api.Operator.MapPost(
                    $"/steps/{{process}}/{{name}}/{Files.Tables.Table.Text(command)}",
                    (StepControl control, Caller caller, string process, string name, Because body) =>
                        control.DoAsync(command, $"{process}/{name}", caller.Because(body.Reason))
                )
                .WithSummary($"{Show.Words(command)}, for every job of the step that allows it.");
        }

        api.Operator.MapPost("/moves/preview", (Rescheduler rescheduler, Move move) => rescheduler.PreviewAsync(move))
            .WithSummary("What moving a step, or extending or reopening a window, would do. Nothing changes.");
        api.Operator.MapPost("/moves", (Rescheduler rescheduler, Caller caller, ConfirmedMove body) =>
                rescheduler.MoveAsync(
                    new Move(body.Step, body.To, body.Closes),
                    body.Token,
                    caller.Because(body.Reason) with
                    {
                        Announcement = body.PublishedReason,
                    }
                )
            )
            .WithSummary("Makes the move, if it is still the one that the preview's token names.");
        api.Operator.MapPost("/calendar/preview", (CalendarEdits edits, Upload upload) =>
                edits.PreviewAsync(upload.File)
            )
            .WithSummary("What a new calendar file would move. Nothing changes.");
        api.Operator.MapPut(
                "/calendar",
                (CalendarEdits edits, Caller caller, Upload upload, string token, string reason) =>
                    edits.ApplyAsync(upload.File, token, caller.Because(reason))
            )
            .WithSummary("Puts the previewed calendar file in force.");
        api.Operator.MapGet("/audit", (CrrDb db, Paging paging, string? search) =>
                paging.TakeAsync(db.SearchAudit(search))
            )
            .WithSummary("The audit log, the newest first.");
    }

    internal sealed record ConfirmedMove(
        string Step,
        string Token,
        string Reason,
        string? To = null,
        string? Closes = null,
        string? PublishedReason = null
    );

    internal sealed record StepView(
        string Step,
        string Title,
        StepState State,
        HoldKind? Hold,
        string Outcome,
        StepTime Planned,
        StepTime Due,
        Instant? FinishedAt
    )
    {
        /// <summary>What it does, if it is one of the desk's own.</summary>
        public DeskStep? Desk { get; init; }

        /// <inheritdoc cref="PlannedStep.Reach"/>
        public decimal? Reach { get; init; }

        public static StepView Of(ScheduledStep step) =>
            new(
                step.Key,
                step.Title,
                step.State,
                step.Foremost.Hold,
                step.Foremost.Outcome,
                step.Planned,
                step.Due,
                step.FinishedAt
            )
            {
                Desk = step.Desk,
                Reach = step.Parts[0].Reach,
            };
    }

    internal sealed record TodayView(
        Instant Now,
        IEnumerable<StepView> Stuck,
        IEnumerable<StepView> ToReview,
        IEnumerable<StepView> Open,
        IEnumerable<StepView> Late,
        IEnumerable<StepView> Next
    )
    {
        public static TodayView Of(Today today) =>
            new(
                today.Now,
                today.Stuck.Select(StepView.Of),
                today.ToReview.Select(StepView.Of),
                ScheduledStep
                    .From(today.Open.SelectMany(window => new[] { window.Opening, window.Closing }))
                    .Select(StepView.Of),
                today.Late.Select(StepView.Of),
                today.Next.Select(StepView.Of)
            );
    }

    internal sealed record JobView(string Id, StepState State, string Outcome, int Attempts, string? HangfireJob);

    internal sealed record HistoryView(
        StepView Step,
        IEnumerable<StepView> Needs,
        IEnumerable<JobView> Jobs,
        IReadOnlyList<StepAttempt> Attempts,
        IReadOnlyList<AuditEntry> Audit
    )
    {
        public static HistoryView Of(StepHistory history) =>
            new(
                StepView.Of(history.Step),
                history.Needs.Select(StepView.Of),
                history.Step.Parts.Select(part => new JobView(
                    part.Id,
                    part.State,
                    part.Outcome,
                    part.Attempts,
                    part.JobId
                )),
                history.Attempts,
                history.Audit
            );
    }
}
