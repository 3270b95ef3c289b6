namespace CrrScheduler.Market.Trades;

public sealed record TradeRules
{
    /// <summary>A trade starts at least this many days after the day on which it is confirmed.</summary>
    public int LeadDays { get; init; } = 1;

    /// <summary>No term ends later than this. It catches a mistyped year.</summary>
    public int HorizonYears { get; init; } = 31;

    internal IEnumerable<Fault> Faults() =>
        [.. Setting.Between(LeadDays, 1, 60), .. Setting.Between(HorizonYears, 1, 100)];
}
