namespace CrrScheduler.Market.Eligibility;

/// <summary>The rules for a market that has no awards to renew.</summary>
public sealed record FirstYearRules
{
    /// <summary>The year whose annual and monthly processes follow these rules. Null for a market with a history.</summary>
    public int? Year { get; init; }

    /// <summary>The share of the seasonal eligible quantity that annual tier 1 reaches.</summary>
    public decimal Tier1Share { get; init; } = 0.5m;

    public decimal Tier2Share { get; init; } = 0.75m;

    /// <summary>The share of the monthly eligible quantity that tier 1 reaches.</summary>
    public decimal MonthlyTier1Share { get; init; } = 0.5m;

    /// <summary>How much of a verified source counts in the annual process.</summary>
    public decimal AnnualSourceShare { get; init; } = 0.75m;

    public decimal MonthlySourceShare { get; init; } = 1;

    internal IEnumerable<Fault> Faults() =>
        [
            .. Year is { } year ? Setting.Between(year, 1000, 2999, nameof(Year)) : [],
            .. Setting.Share(Tier1Share),
            .. Setting.Share(Tier2Share),
            .. Setting.Share(MonthlyTier1Share),
            .. Setting.Share(AnnualSourceShare),
            .. Setting.Share(MonthlySourceShare),
        ];
}
