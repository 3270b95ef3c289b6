using CrrScheduler.Operations.Core.Notices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>A wish for mail at an address. It changes nothing until someone who reads that address confirms it.</summary>
/// <param name="UserId">Null for the public list.</param>
/// <param name="Asker">A user's id, or a visitor's network address.</param>
/// <param name="At">In real time.</param>
internal sealed record AddressRequest(
    string Token,
    string Address,
    string? UserId,
    Topic[] Topics,
    string Asker,
    Instant At
)
{
    public static readonly Duration Life = Duration.FromDays(2);

    /// <summary>Confirmed, declined or replaced. It is kept, because it still counts against the limits.</summary>
    public bool Spent { get; set; }
}

internal sealed class AddressRequestTable : IEntityTypeConfiguration<AddressRequest>
{
    public void Configure(EntityTypeBuilder<AddressRequest> builder)
    {
        builder.ToTable("address_requests").HasKey(request => request.Token);
        builder.PrimitiveCollection(request => request.Topics).ElementType().HasConversion<string>();
    }
}
