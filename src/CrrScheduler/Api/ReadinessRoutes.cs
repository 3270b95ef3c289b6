using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Operations.Edges.Import;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Edges.Starting;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Api;

internal sealed class ReadinessRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Operator.MapGet("/readiness", async (Readiness readiness) =>
                (await readiness.CheckAsync()).Select(CheckView.Of)
            )
            .WithSummary("What each coming process has and lacks.");
        api.Operator.MapGet("/concerns", async (ScheduleStatus board, Concerns concerns) =>
                await concerns.AllAsync(await board.TodayAsync())
            )
            .WithSummary("Everything that needs a person, once for each cause, the most urgent first.");
        api.Operator.MapGet("/processes", async (ProcessList processes) =>
                (await processes.AllAsync()).Select(each => new ProcessView(each.Process, each.State, each.Next?.Key))
            )
            .WithSummary("The processes that are skipped, planned or under way.");
        api.Operator.MapGet("/processes/{process}/take-on", async (LateProcesses late, ProcessId process, int? pace) =>
                CatchUpView.Of(await late.PreviewAsync(process, pace))
            )
            .WithSummary("The schedule that a skipped process would get. Nothing changes.");
        api.Operator.MapPost(
                "/processes/{process}/take-on",
                async (LateProcesses late, Caller caller, ProcessId process, int? pace, Because body) =>
                    CatchUpView.Of(await late.TakeOnAsync(process, pace, caller.Because(body.Reason)))
            )
            .WithSummary("Plans a skipped process.");
        api.Operator.MapPost(
                "/import",
                async (UploadedImports imports, Caller caller, Upload upload, bool? dryRun, bool? force) =>
                    ImportView.Of(
                        await imports.RunAsync(
                            UploadedFolder.WithPaths([upload.File]),
                            dryRun == true,
                            caller.Actor,
                            force: force == true
                        )
                    )
            )
            .WithSummary("Imports a zip of a market's folder, whole or not at all.");
    }

    internal sealed record CheckView(
        ProcessId Process,
        string Check,
        string State,
        string Detail,
        string Step,
        Instant NeededAt,
        Cure? Cure
    )
    {
        public static CheckView Of(ReadinessCheck check) =>
            new(
                check.Step.Process,
                check.Requirement.Check,
                check.State,
                check.Finding.Detail,
                check.Step.Key,
                check.Step.DueAt,
                check.Finding.Cure
            );
    }

    internal sealed record ImportView(IReadOnlyDictionary<string, int> Counts, IReadOnlyList<string> Remarks)
    {
        public static ImportView Of(ImportReport report) => new(report.Counts.ToDictionary(), report.Remarks);
    }

    internal sealed record ProcessView(ProcessId Process, ProcessState State, string? NextStep);

    internal sealed record CatchUpView(
        IEnumerable<ScheduleRoutes.StepView> Steps,
        IReadOnlyList<Shift> Others,
        IReadOnlyList<string> Warnings
    )
    {
        public static CatchUpView Of(CatchUp plan) =>
            new(plan.Steps.Select(ScheduleRoutes.StepView.Of), plan.Others, plan.Warnings);
    }
}
