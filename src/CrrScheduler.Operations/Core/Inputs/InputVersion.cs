using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Inputs;

internal enum InputKind
{
    Calendar,
    Rules,
    Settings,
    NetworkModel,
    Outages,
    Participants,

    /// <summary>The CRRs and existing rights that were issued elsewhere.</summary>
    Holdings,
}

/// <summary>One version of something that the operator supplies. The latest of its kind is in force; the others stay.</summary>
internal sealed record InputVersion(InputKind Kind, string Folder, string SetBy, Instant SetAt)
{
    public long Id { get; init; }

    /// <summary>Empty where none was given.</summary>
    public string Reason { get; init; } = "";
}

internal sealed class InputTable : IEntityTypeConfiguration<InputVersion>
{
    public void Configure(EntityTypeBuilder<InputVersion> builder) =>
        builder.ToTable("inputs").HasIndex(input => new { input.Kind, input.Id });
}
