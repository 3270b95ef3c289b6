using Microsoft.Extensions.DependencyInjection;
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
