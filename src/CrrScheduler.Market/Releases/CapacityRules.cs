namespace CrrScheduler.Market.Releases;

/// <summary>How much of the grid each market offers.</summary>
public sealed record CapacityRules
{
    public decimal Annual { get; init; } = 0.65m;

    public decimal LongTerm { get; init; } = 0.60m;

    public decimal Monthly { get; init; } = 1;

    /// <summary>Taken off every branch in monthly markets, for the outages that are not modelled.</summary>
    public decimal GlobalDerate { get; init; }

    /// <summary>Taken off the named interfaces in monthly markets.</summary>
    public IReadOnlyDictionary<string, decimal> LocalDerates { get; init; } = new Dictionary<string, decimal>();

    /// <summary>Taken off every branch in every market.</summary>
    public decimal BranchMargin { get; init; } = 0.05m;

    /// <summary>Taken off every interface in every market.</summary>
    public decimal InterfaceMargin { get; init; } = 0.02m;

    internal IEnumerable<Fault> Faults() =>
        [
            .. Setting.Share(Annual),
            .. Setting.Share(LongTerm),
            .. Setting.Share(Monthly),
            .. Setting.Share(GlobalDerate),
            .. LocalDerates.SelectMany(derate => Setting.Share(derate.Value, $"{nameof(LocalDerates)}.{derate.Key}")),
            .. Setting.Share(BranchMargin),
            .. Setting.Share(InterfaceMargin),
        ];
}
