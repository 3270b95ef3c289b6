using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Hangfire;
using Hangfire.States;

namespace CrrScheduler.Operations.Workflow;

/// <summary>
/// What Requeue, Enqueue now and Delete on Hangfire's dashboard mean for a job's step. Each is audited, and the job's
/// history says who pressed it and what will come of it.
/// </summary>
internal sealed class DashboardActions(CrrDb db, JobStorage storage, IBackgroundJobClient jobs, AuditLog audit)
{
    /// <param name="from">The state that the admin saw the job in, where the page says.</param>
    /// <returns>False where the job is gone or has moved on, and nothing was done.</returns>
    public Task<bool> PressAsync(string admin, string jobId, IState wanted, string? from) =>
        db.WithSharedLockAsync(async () =>
        {
            var step = StepIdOf(jobId) is { } id ? await db.LockStepAsync(id) : null;
            var deleting = wanted is DeletedState;
            var effect = Effect(step, wanted is DeletedState);
            var reason = $"{(deleting ? "Deleted" : "Requeued")} by {admin}. {effect}";
            // The job's worker cannot claim the step until this commits, so it never acts on a press that was not audited.
            var done = jobs.ChangeState(
                jobId,
                deleting ? new DeletedState { Reason = reason } : new EnqueuedState { Reason = reason },
                from
            );
            if (done && !deleting && step is { State: StepState.Failed })
            {
                step.Reset(step.GoAheadBy);
                step.Queue(jobId);
            }

            audit.Record(
                admin,
                deleting ? "delete-job" : "requeue-job",
                step?.Id ?? $"job {jobId}",
                $"Job {jobId}. {(done ? effect : "Nothing done: the job had moved on.")}"
            );
            return done;
        });

    private static string Effect(Step? step, bool deleting) =>
        (step?.State, deleting) switch
        {
            (null, _) => "No planned step belongs to it.",
            (StepState.Succeeded, true) => "The step has already succeeded, and its effects stand.",
            (StepState.Succeeded, false) => "Nothing will be done: the step has already succeeded.",
            (StepState.Failed, true) => "The step stays failed until it is rerun.",
            (StepState.Failed, false) => "The failed step runs again.",
            (StepState.Held, _) => "The step stays held until an operator decides.",
            (_, true) => "The step is not lost: it gets another job when it needs one.",
            (_, false) => "The step runs only if it is due and its needs are met.",
        };

    private string? StepIdOf(string jobId)
    {
        using var connection = storage.GetConnection();
        var job = long.TryParse(jobId, out _) ? connection.GetJobData(jobId)?.Job : null;
        return job?.Type == typeof(StepJobs) ? (string)job.Args[0] : null;
    }
}
