using CrrScheduler.Calendar.Processes;

namespace CrrScheduler.Market.Credit;

public sealed record CreditRules
{
    /// <summary>The months of congestion prices from which margins are made.</summary>
    public int HistoryMonths { get; init; } = 36;

    /// <summary>A margin reaches from a path's mean revenue down to this percentile.</summary>
    public decimal Percentile { get; init; } = 0.05m;

    /// <summary>A path with fewer days of prices in a time of use counts as having no history.</summary>
    public int FewestDays { get; init; } = 60;

    /// <summary>The available credit that a bidder needs in an annual auction, however little it bids.</summary>
    public decimal AnnualMinimum { get; init; } = 500_000;

    public decimal MonthlyMinimum { get; init; } = 100_000;

    /// <summary>The years of a long-term CRR that count in its holder's requirement.</summary>
    public int LongTermYears { get; init; } = 1;

    /// <summary>A call that is still unmet after this many whole business days is a default.</summary>
    public int CallBusinessDays { get; init; } = 2;

    public decimal MinimumFor(ProcessId process) => process.IsAnnual ? AnnualMinimum : MonthlyMinimum;

    internal IEnumerable<Fault> Faults() =>
        [
            .. Setting.Between(HistoryMonths, 1, 120),
            .. Setting.Between(Percentile, 0, 0.5m),
            .. Setting.Between(FewestDays, 2, 3660),
            .. Setting.Between(AnnualMinimum, 0, 1_000_000_000),
            .. Setting.Between(MonthlyMinimum, 0, 1_000_000_000),
            .. Setting.Between(LongTermYears, 1, 30),
            .. Setting.Between(CallBusinessDays, 0, 60),
        ];
}
