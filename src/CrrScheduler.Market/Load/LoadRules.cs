namespace CrrScheduler.Market.Load;

public sealed record LoadRules
{
    /// <summary>The load metric is the load that is exceeded in this share of hours.</summary>
    public decimal ExceededShare { get; init; } = 0.005m;

    internal IEnumerable<Fault> Faults() => Setting.Share(ExceededShare);
}
