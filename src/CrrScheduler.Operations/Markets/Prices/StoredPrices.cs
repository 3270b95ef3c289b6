using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Prices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.Prices;

/// <summary>A location's hourly prices for a month in one row, at about three bytes an hour.</summary>
/// <param name="Location">In capitals, since names match in any case.</param>
/// <param name="Hours">How many of the month's hours have a price.</param>
internal sealed record StoredPrices(ProcessId Month, string Location, int Hours, byte[] Packed)
{
    public static string KeyOf(string location) => location.ToUpperInvariant();

    /// <summary>Each price is a variable-length integer with its sign in the last bit, plus 1: 0 is a missing hour.</summary>
    public static StoredPrices Pack(ProcessId month, string location, long[] prices)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var price in prices)
            writer.Write7BitEncodedInt64(price == MonthPrices.Missing ? 0 : ((price << 1) ^ (price >> 63)) + 1);
        return new StoredPrices(
            month,
            KeyOf(location),
            prices.Length - prices.AsSpan().Count(MonthPrices.Missing),
            bytes.ToArray()
        );
    }

    public void UnpackInto(long[] prices)
    {
        using var reader = new BinaryReader(new MemoryStream(Packed));
        for (var hour = 0; hour < prices.Length; hour++)
            prices[hour] = reader.Read7BitEncodedInt64() - 1 is >= 0 and var code
                ? (code >> 1) ^ -(code & 1)
                : MonthPrices.Missing;
    }
}

internal sealed class PriceTable : IEntityTypeConfiguration<StoredPrices>
{
    public void Configure(EntityTypeBuilder<StoredPrices> builder) =>
        builder.ToTable("day_ahead_prices").HasKey(row => new { row.Month, row.Location });
}
