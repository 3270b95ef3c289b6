using Hangfire;
using Hangfire.Common;
using Hangfire.Dashboard;
using Hangfire.Server;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Workflow;

/// <summary>What Hangfire calls. Queued jobs outlive releases, so this class's name and signatures never change.</summary>
[AutomaticRetry(Attempts = 50, DelaysInSeconds = [1, 3, 10, 30, 60, 120], ExceptOn = [typeof(StepFailedException)])]
public sealed class StepJobs(IServiceProvider services)
{
    public const string StepQueue = "default";

    /// <summary>Clearings have workers of their own, so that a long one never delays a window.</summary>
    public const string ClearingQueue = "clearing";

    [Queue(StepQueue)]
    [StepTitle]
    public async Task<string> RunAsync(string stepId, PerformContext context, CancellationToken cancel)
    {
        // A worker that wakes to find its job given to another must neither take the step back nor end that job.
        context.CancellationToken.ThrowIfCancellationRequested();
        var outcome = await services
            .GetRequiredService<StepRunner>()
            .RunAsync(stepId, context.BackgroundJob.Id, cancel);
        if (outcome == StepRunner.Superseded)
            context.CancellationToken.ThrowIfCancellationRequested();
        return outcome;
    }

    [Queue(ClearingQueue)]
    [StepTitle]
    public Task<string> ClearAsync(string stepId, PerformContext context, CancellationToken cancel) =>
        RunAsync(stepId, context, cancel);

    private sealed class StepTitleAttribute() : JobDisplayNameAttribute("{0}")
    {
        public override string Format(DashboardContext context, Job job) => StepTitles.Of((string)job.Args[0]);
    }
}

/// <summary>Puts the job on the dashboard's Failed page, where Requeue reruns the step.</summary>
internal sealed class StepFailedException(string message, Exception? cause = null) : Exception(message, cause);
