using CrrScheduler.Market.Markets;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Orders;

internal enum PortfolioState
{
    /// <summary>Kept for its owner, and never cleared.</summary>
    Draft,
    Submitted,
    Replaced,
    Retracted,

    /// <summary>A former draft. Unlike a replaced or retracted version, it was never submitted.</summary>
    Discarded,

    /// <summary>It was submitted, and its market was then cancelled.</summary>
    Cancelled,
}

/// <summary>One version of a participant's named set of orders. It is also the receipt.</summary>
internal sealed class Portfolio
{
    public required MarketName Market { get; init; }

    public required string Participant { get; init; }

    public required string Name { get; init; }

    public required int Version { get; init; }

    public required PortfolioState State { get; set; }

    /// <summary>The SHA-256 of the orders as they were understood, and the key of that file in the store.</summary>
    public required string Hash { get; init; }

    public required int Orders { get; init; }

    /// <summary>
    /// The credit exposure of its bids, at the margins in force when it arrived. Null for nominations, where no margins were
    /// posted, and on a receipt from a release that did not state it.
    /// </summary>
    public decimal? Exposure { get; init; }

    public required string SubmittedBy { get; init; }

    public required Instant ReceivedAt { get; init; }
}

internal sealed class PortfolioTable : IEntityTypeConfiguration<Portfolio>
{
    public void Configure(EntityTypeBuilder<Portfolio> builder)
    {
        builder
            .ToTable("portfolios")
            .HasKey(each => new
            {
                each.Market,
                each.Participant,
                each.Name,
                each.Version,
            });
        builder
            .HasIndex(each => new
            {
                each.Market,
                each.Participant,
                each.Name,
            })
            .IsUnique()
            .HasFilter("state = 'Submitted'");
    }
}
