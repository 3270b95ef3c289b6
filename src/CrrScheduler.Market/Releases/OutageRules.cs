namespace CrrScheduler.Market.Releases;

public sealed record OutageRules
{
    /// <summary>A branch that is out for this many days of a month is out of that month's model.</summary>
    public int MinDays { get; init; } = 11;

    internal IEnumerable<Fault> Faults() => Setting.Between(MinDays, 1, 31);
}
