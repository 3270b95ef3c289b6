using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Store;

internal enum MarketMode
{
    Live,
    Simulated,
}

/// <summary>The one row that says what a database is for.</summary>
internal sealed class MarketState
{
    public int Id { get; init; } = 1;

    public required MarketMode Mode { get; init; }

    /// <summary>Simulated time, frozen between skips.</summary>
    public Instant? SimulatedNow { get; set; }

    /// <summary>
    /// Whether holdings are published while no settings are stored. It is false in a market that began before they could
    /// be: its holders were told that they are private.
    /// </summary>
    public bool PublishesByDefault { get; init; } = true;
}

internal sealed class MarketStateTable : IEntityTypeConfiguration<MarketState>
{
    public void Configure(EntityTypeBuilder<MarketState> builder) =>
        builder
            .ToTable("market_state", table => table.HasCheckConstraint("one_row", "id = 1"))
            .Property(state => state.Id)
            .ValueGeneratedNever();
}
