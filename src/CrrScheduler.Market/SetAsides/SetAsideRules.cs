namespace CrrScheduler.Market.SetAsides;

public sealed record SetAsideRules
{
    /// <summary>The share of each intertie's remaining import room that is kept for the auction.</summary>
    public decimal Share { get; init; } = 0.5m;

    internal IEnumerable<Fault> Faults() => Setting.Share(Share);
}
