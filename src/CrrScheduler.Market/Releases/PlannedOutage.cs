using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Releases;

/// <summary>A branch that its owner plans to take out of service.</summary>
/// <param name="IsLong">Marked by the operator, so that annual models apply it too.</param>
public sealed record PlannedOutage(string Id, string Branch, Term Term, bool IsLong = false, OutageLimit? Limit = null);

/// <summary>An interface's lower limit during an outage, before any derate. Null leaves that direction as it is.</summary>
public sealed record OutageLimit(string Interface, double? ForwardMw, double? ReverseMw);

/// <summary>The ids of the outages that the operator added to or removed from a month's list. Removal wins.</summary>
public sealed record OutageChanges(IReadOnlyList<string> Added, IReadOnlyList<string> Removed)
{
    public static OutageChanges None { get; } = new([], []);
}
