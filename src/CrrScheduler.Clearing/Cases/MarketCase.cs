using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Cases;

public enum MarketKind
{
    Allocation,
    Auction,
}

/// <summary>Everything that one clearing depends on: one market, one period, one time of use.</summary>
public sealed record MarketCase(MarketKind Kind, NetworkModel Model)
{
    public IReadOnlyList<FixedCrr> Fixed { get; init; } = [];

    /// <summary>The years that a long-term award must fit in.</summary>
    public IReadOnlyList<int> Years { get; init; } = [];

    public IReadOnlyList<Nomination> Nominations { get; init; } = [];

    public IReadOnlyList<Bid> Bids { get; init; } = [];
}

/// <summary>A CRR already issued, or an existing right. One with a year counts in that year alone.</summary>
public sealed record FixedCrr(
    string Id,
    string Source,
    string Sink,
    Mw Mw,
    Hedge Hedge = Hedge.Obligation,
    int? Year = null
);
