namespace CrrScheduler.Market.Settlement;

public sealed record FeeRules
{
    private const decimal MostRate = 1_000;

    /// <summary>Charge code 4562: dollars for each MW held for an hour, net by path.</summary>
    public decimal PerMwHour { get; init; } = 0.005m;

    /// <summary>Charge code 4516: dollars for each nomination or bid, however many points it has.</summary>
    public decimal PerOrder { get; init; } = 1m;

    internal IEnumerable<Fault> Faults() =>
        [.. Setting.Between(PerMwHour, 0, MostRate), .. Setting.Between(PerOrder, 0, MostRate)];
}
