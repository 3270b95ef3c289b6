using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>A step as a calendar states it, for every process of one kind.</summary>
/// <param name="Timing">Null only in a file that is being refused, whose other faults are still to be found.</param>
internal sealed record StepRule(StepDefinition Definition, Timing? Timing, IReadOnlyList<NeedRule> Needs)
{
    public string Name => Definition.Name;

    /// <inheritdoc cref="PlannedStep.Reach"/>
    public decimal? Reach { get; init; }
}

internal abstract record Timing;

/// <summary>A window's first and last day and times. Any other step has the same day and time twice.</summary>
internal sealed record OnDays(DayRule First, LocalTime Starts, DayRule Last, LocalTime Ends) : Timing;

/// <summary>Due at the moment when a window of the same process closes, wherever that window is moved.</summary>
internal sealed record AtCloseOf(string Window) : Timing;
