using CrrScheduler.Operations.Time;
using CrrScheduler.Operations.Workflow;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CrrScheduler.Operations.Credit;

/// <summary>Runs the credit review when it is due, on every worker node of a live market.</summary>
internal sealed class CreditWatch(IServiceScopeFactory scopes, MarketClock clock, ILogger<CreditWatch> logger)
    : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A simulation reviews as its clock stops, so that the outcome never depends on timing.
        if (clock.IsSimulated)
            return;
        using var timer = new PeriodicTimer(LookEvery);
        do await scopes.TryAsync<CreditReview>(logger, review => review.CatchUpAsync());
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
