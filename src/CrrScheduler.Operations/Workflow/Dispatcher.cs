using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Time;
using Hangfire;
using Hangfire.States;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>
/// Gives a job to every due step that lacks one. Jobs are enqueued when due and never scheduled ahead, so the real and the
/// simulated clock take one path, and moving a date has no job to chase.
/// </summary>
internal sealed class Dispatcher(CrrDb db, MarketClock clock, JobStorage storage, IBackgroundJobClient jobs)
{
    /// <returns>How long until the next step is due, where one is planned.</returns>
    public async Task<Duration?> DispatchAsync()
    {
        // Read in this order, a skip of the simulated clock can only make the agenda newer than the time.
        var now = clock.GetCurrentInstant();
        var agenda = await Agenda.ReadAsync(db);
        var active = agenda.Active(now).ToList();
        // A simulation must give the same bytes every time, so steps of one moment take turns. A step's parts still run together.
        foreach (var seen in active.Where(step => !clock.IsSimulated || step.Key == active[0].Key).Where(LacksJob))
        {
            await db.BesideOthersAsync(async () =>
            {
                var step = await db.LockStepAsync(seen.Id);
                if (step is not null && (step.State, step.JobId, step.Attempts) == (seen.State, seen.JobId, seen.Attempts))
                    step.Queue(Enqueue(step));
                return step;
            });
        }

        return agenda.NextDueAfter(now) - clock.GetCurrentInstant();
    }

    private bool LacksJob(Step step) => step.State == StepState.Waiting
        || JobState(step) is not { } state
        || state == SucceededState.StateName || state == FailedState.StateName || state == DeletedState.StateName;

    private string Enqueue(Step step)
    {
        // Reusing a failed job takes it off the dashboard's Failed page.
        if (JobState(step) == FailedState.StateName && jobs.Requeue(step.JobId!, FailedState.StateName))
            return step.JobId!;
        var id = step.Id;
        return MarketTime.ParseSlot(step.Part) is null
            ? jobs.Enqueue<StepJobs>(job => job.RunAsync(id, null!, CancellationToken.None))
            : jobs.Enqueue<StepJobs>(job => job.ClearAsync(id, null!, CancellationToken.None));
    }

    private string? JobState(Step step)
    {
        if (step.JobId is null)
            return null;
        using var connection = storage.GetConnection();
        return connection.GetStateData(step.JobId)?.Name;
    }
}
