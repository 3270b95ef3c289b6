namespace CrrScheduler.Market.Orders;

/// <summary>The bounds on a single order.</summary>
public sealed record OrderRules
{
    public int MinPoints { get; init; } = 2;

    public int MaxPoints { get; init; } = 20;

    /// <summary>2 takes prices to the cent.</summary>
    public int PriceDecimals { get; init; } = 2;

    /// <summary>The largest order. It catches slips, such as kW for MW, and keeps the solver's numbers in scale.</summary>
    public decimal MaxMw { get; init; } = 100_000;

    /// <summary>The furthest that a price may lie from zero, in dollars a MW.</summary>
    public decimal MaxPrice { get; init; } = 1_000_000;

    public int MaxIdLength { get; init; } = 100;

    /// <summary>Whether auctions take bids to buy options. Whoever holds an option may offer or trade it either way.</summary>
    public bool OptionBids { get; init; }

    internal IEnumerable<Fault> Faults() =>
        [
            .. Setting.Between(MinPoints, 2, 1000),
            .. Setting.Between(MaxPoints, MinPoints, 1000),
            .. Setting.Between(PriceDecimals, 0, 4),
            .. Setting.Between(MaxMw, 0.001m, 10_000_000),
            .. Setting.Between(MaxPrice, 0.01m, 1_000_000_000),
            .. Setting.Between(MaxIdLength, 1, 1000),
        ];
}
