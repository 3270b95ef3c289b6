namespace CrrScheduler.Market.Load;

public sealed record LoadRules
{
    /// <summary>The load metric is the load that is exceeded in this share of hours.</summary>
    public decimal ExceededShare { get; init; } = 0.005m;

    /// <summary>
    /// A forecast is flagged to the operator when its peak is more than this share above the energy commission's.
    /// </summary>
    public decimal CommissionTolerance { get; init; } = 0.05m;

    internal IEnumerable<Fault> Faults() => [.. Setting.Share(ExceededShare), .. Setting.Share(CommissionTolerance)];
}
