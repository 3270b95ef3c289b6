using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Access;

/// <summary>Lets a program act as a user. Only the hash of the key is kept.</summary>
internal sealed class ApiKey
{
    /// <summary>The key's first characters, which are no secret.</summary>
    public required string Id { get; init; }

    public required User User { get; init; }

    public required string Label { get; init; }

    public required Instant CreatedAt { get; init; }

    public Instant? RevokedAt { get; internal set; }

    internal string Hash { get; init; } = "";
}

internal sealed class ApiKeyTable : IEntityTypeConfiguration<ApiKey>
{
    public void Configure(EntityTypeBuilder<ApiKey> builder) =>
        builder.ToTable("api_keys").HasIndex(key => key.Hash).IsUnique();
}
