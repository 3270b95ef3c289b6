using CrrScheduler.Operations.Core.Time;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CrrScheduler.Operations.Workflow;

internal static class BackgroundWork
{
    /// <summary>One pass of a loop that must outlive any fault. The next pass starts from the tables again.</summary>
    public static async Task TryAsync<T>(this IServiceScopeFactory scopes, ILogger logger, Func<T, Task> work)
        where T : notnull
    {
        try
        {
            await using var scope = scopes.CreateAsyncScope();
            await work(scope.ServiceProvider.GetRequiredService<T>());
        }
        catch (Exception fault)
        {
            logger.LogWarning("{Part} will try again: {Cause}", typeof(T).Name, fault.GetBaseException().Message);
        }
    }
}

/// <summary>Repeats a piece of work for as long as the node runs.</summary>
internal sealed class RecurringWork<T>(
    IServiceScopeFactory scopes,
    MarketClock clock,
    ILogger<T> logger,
    TimeSpan every,
    Func<T, Task> work,
    bool liveOnly
) : BackgroundService
    where T : notnull
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (liveOnly && clock.IsSimulated)
            return;

        using var timer = new PeriodicTimer(every);
        do await scopes.TryAsync(logger, work);
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
