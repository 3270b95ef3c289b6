using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Trades;

internal enum TradeState
{
    /// <summary>Proposed by one side. It reserves neither MW nor credit.</summary>
    Pending,
    Completed,
    Declined,
    Withdrawn,
}

/// <summary>A bilateral transfer. The ISO records the holder; the price is the two sides' own affair.</summary>
internal sealed class Trade
{
    /// <summary>The proposer and its count of proposals: <c>TRADE_LSE_01_3</c>. It is also the ledger rows' cause.</summary>
    public required string Id { get; init; }

    public required string Seller { get; init; }

    public required string Buyer { get; init; }

    public required Lot Lot { get; init; }

    /// <summary>The seller or the buyer. Proposing is its confirmation.</summary>
    public required string Proposer { get; init; }

    public required Instant ProposedAt { get; init; }

    public TradeState State { get; internal set; }

    public Instant? DecidedAt { get; internal set; }

    /// <summary>It is still pending, but its term starts too soon to be confirmed.</summary>
    public bool Expired { get; internal set; }

    /// <summary>The side that confirms or declines.</summary>
    public string Counterparty => Proposer == Seller ? Buyer : Seller;

    internal string Summary => $"{Seller} to {Buyer}: {Lot}.";
}

internal sealed class TradeTable : IEntityTypeConfiguration<Trade>
{
    public void Configure(EntityTypeBuilder<Trade> builder)
    {
        builder.ToTable("trades").Property(trade => trade.Lot).AsJson();
        builder.Ignore(trade => trade.Expired);
        builder.HasIndex(trade => trade.Seller);
        builder.HasIndex(trade => trade.Buyer);
    }
}
