using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Settlement;

/// <summary>A limit that bound in the day-ahead market, and the hours of a month in which it did.</summary>
public sealed record DayAheadConstraint(
    string Name,
    string? Contingency,
    Direction Direction,
    IReadOnlyList<BindingHour> Hours
)
{
    public BindingLimit Limit => new(Name, Contingency, Direction, 0);

    public string Title =>
        $"{Name} {(Direction == Direction.Forward ? "forward" : "in reverse")}"
        + (Contingency is null ? "" : $" after {Contingency}");
}

/// <param name="Hour">Its place among the month's hours, from 0.</param>
/// <param name="ShadowPrice">Dollars a MWh, 0 or more.</param>
/// <param name="Flow">The day-ahead MW in the limit's direction.</param>
public readonly record struct BindingHour(int Hour, decimal ShadowPrice, decimal Flow);
