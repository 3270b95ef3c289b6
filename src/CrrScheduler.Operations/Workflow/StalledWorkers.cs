using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Workflow;

/// <summary>How long a worker may be silent before another takes its job.</summary>
internal sealed record Takeover(TimeSpan After);

/// <summary>
/// Rolls back what silent workers left open. Whoever takes their jobs over would do it too, but every worker that could may be
/// waiting for the very lock that they hold.
/// </summary>
internal sealed class StalledWorkers(CrrDb db, Takeover takeover)
{
    public async Task TerminateAsync()
    {
        var abandoned = await db
            .Database.SqlQuery<string>(
                $"""
                SELECT steps.id AS "Value" FROM hangfire.jobqueue place JOIN steps ON steps.job_id = place.jobid::text
                WHERE steps.state IN ('Queued', 'Running') AND place.fetchedat < now() - {takeover.After}
                """
            )
            .ToListAsync();
        foreach (var step in abandoned)
            await db.TerminateStepSessionsAsync(step);
    }
}
