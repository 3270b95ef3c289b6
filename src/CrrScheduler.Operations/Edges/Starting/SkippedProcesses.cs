using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Starting;

/// <summary>The processes that began before the market did, and whose terms are still to come.</summary>
internal sealed class SkippedProcesses(CrrDb db, MarketInputs inputs, MarketClock clock)
{
    /// <summary>The earliest term first.</summary>
    public async Task<List<ProcessId>> AllAsync()
    {
        var calendar = await inputs.CalendarAsync();
        var now = clock.GetCurrentInstant();
        var today = calendar.DateOf(now);
        var planned = await db.Set<MarketProcess>()
            .AsNoTracking()
            .ToDictionaryAsync(process => process.Id, process => process.PlannedAt);
        var started = planned.Values.Append(now).Min();
        var skipped = new List<ProcessId>();
        foreach (var present in (ProcessId[])[ProcessId.Monthly(today.Year, today.Month), ProcessId.Annual(today.Year)])
        {
            for (
                var id = present.Next;
                calendar.Has(id.Kind) && calendar.Plan(id).Any(step => step.Start < started);
                id = id.Next
            )
            {
                if (!planned.ContainsKey(id))
                    skipped.Add(id);
            }
        }
        return [.. skipped.OrderBy(id => id.Term.Start).ThenBy(id => id.Month)];
    }

    /// <returns>A sentence for a live market's operator, or null where there is nothing to tell.</returns>
    public async Task<string?> DescribeAsync() =>
        !clock.IsSimulated && await AllAsync() is [_, ..] skipped
            ? $"Skipped, because they began before this market did: {string.Join(", ", skipped.Select(id => id.Title))}. "
                + "You can take one on, under Processes or with `crr processes take-on`."
            : null;
}
