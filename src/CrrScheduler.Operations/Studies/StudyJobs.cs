using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace CrrScheduler.Operations.Studies;

/// <summary>What Hangfire calls. Queued jobs outlive releases, so this class's name and signature never change.</summary>
public sealed class StudyJobs(IServiceProvider services, ILogger<StudyJobs> logger)
{
    /// <summary>Studies have one worker of their own, so they never take a step's.</summary>
    public const string StudyQueue = "study";

    [Queue(StudyQueue)]
    [JobDisplayName("Study {0}")]
    [AutomaticRetry(Attempts = 3)]
    public async Task RunAsync(Guid id, CancellationToken cancel)
    {
        var waiting = services
            .GetRequiredService<CrrDb>()
            .Set<Study>()
            .Where(study => study.Id == id && study.State == StudyState.Waiting);
        if (await waiting.AsNoTracking().SingleOrDefaultAsync(cancel) is not { } study)
            return;

        var (state, outcome) = await WorkOutAsync(study, cancel);
        await waiting.ExecuteUpdateAsync(
            set => set.SetProperty(each => each.State, state).SetProperty(each => each.Outcome, outcome),
            cancel
        );
    }

    private async Task<(StudyState, StudyOutcome)> WorkOutAsync(Study study, CancellationToken cancel)
    {
        try
        {
            return (
                StudyState.Done,
                await services.GetRequiredKeyedService<IStudyWork>(study.Kind).WorkOutAsync(study, cancel)
            );
        }
        catch (Exception fault) when (fault is BadInputException or ClearingFailedException)
        {
            return (StudyState.Failed, new StudyOutcome([], [fault.Message]));
        }
        catch (Exception fault) when (!TransientFault.Is(fault) && !cancel.IsCancellationRequested)
        {
            // Left waiting, it would count against its owner's trials for ever.
            logger.LogError(fault, "Study {Study} failed", study.Id);
            return (StudyState.Failed, new StudyOutcome([], ["Something failed on our side, and has been logged."]));
        }
    }
}

/// <summary>Works out the studies of one kind.</summary>
internal interface IStudyWork
{
    Task<StudyOutcome> WorkOutAsync(Study study, CancellationToken cancel);
}
