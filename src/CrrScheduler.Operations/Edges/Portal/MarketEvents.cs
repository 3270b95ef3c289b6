using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Portal;

internal enum EventState
{
    Upcoming,

    /// <summary>Its time has come, and it has not happened.</summary>
    Awaited,
    Open,
    Closed,
    Done,
    Cancelled,
}

/// <summary>A window or a publication date. Why one is late is the operator's business, and is not here.</summary>
/// <param name="Closes">Null unless it is a window.</param>
/// <param name="Moved">Whether an operator changed the calendar's time.</param>
internal sealed record MarketEvent(
    ProcessId Process,
    string Step,
    string Title,
    Instant At,
    Instant? Closes,
    EventState State,
    bool Moved
)
{
    /// <inheritdoc cref="PlannedStep.Reach"/>
    public decimal? Reach { get; init; }

    public bool IsPast => State is EventState.Closed or EventState.Done or EventState.Cancelled;
}

/// <summary>The planned processes as anyone may see them.</summary>
internal sealed class MarketEvents(CrrDb db, IClock clock)
{
    public async Task<List<MarketEvent>> AllAsync()
    {
        var now = clock.GetCurrentInstant();
        return
        [
            .. (await db.Set<Step>().AsNoTracking().ToListAsync())
                .Where(step => step.IsPublic && MarketSteps.MarketOf(step.Process, step.Name)?.RunStep != step.Name)
                .GroupBy(step => step.Key)
                .Select(parts => EventOf([.. parts], now))
                .OrderBy(each => each.At)
                .ThenBy(each => Step.KeyOf(each.Process, each.Step), StringComparer.Ordinal),
        ];
    }

    private static MarketEvent EventOf(List<Step> parts, Instant now)
    {
        // A step may have a part that only prepares for it, as load migration has its reminder.
        var first = parts.Find(part => part.Part.Length == 0) ?? parts.MinBy(part => part.DueAt)!;
        var window = parts.Find(part => part.Part == Window.ClosePart) is { } closing
            ? new Window(parts.Single(part => part.Part == Window.OpenPart), closing)
            : null;
        var state = window switch
        {
            _ when parts.Exists(part => part.Skipped) => EventState.Cancelled,
            not null when window.IsOpenAt(now) => EventState.Open,
            not null when window.HasClosed || (window.HasOpened && now >= window.Closes) => EventState.Closed,
            null when parts.TrueForAll(part => part.State == StepState.Succeeded) => EventState.Done,
            _ => now < first.DueAt ? EventState.Upcoming : EventState.Awaited,
        };
        return new MarketEvent(
            first.Process,
            first.Name,
            first.ShortTitle,
            first.DueAt,
            window?.Closes,
            state,
            parts.Exists(part => part.DueAt != part.PlannedAt)
        )
        {
            Reach = first.Reach,
        };
    }
}
