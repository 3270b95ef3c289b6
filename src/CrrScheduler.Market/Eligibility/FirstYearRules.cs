namespace CrrScheduler.Market.Eligibility;

/// <summary>The rules for a market that has no awards to renew.</summary>
public sealed record FirstYearRules
{
    public bool Enabled { get; init; }

    /// <summary>The share of the monthly eligible quantity that tier 1 reaches.</summary>
    public decimal MonthlyTier1Share { get; init; } = 0.5m;

    internal IEnumerable<Fault> Faults() => Setting.Share(MonthlyTier1Share);
}
