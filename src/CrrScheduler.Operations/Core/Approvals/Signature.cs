using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Approvals;

internal enum ActKind
{
    Results,

    /// <summary>Of the gate's findings on unpublished results.</summary>
    Override,
    Correction,

    /// <summary>Those that the ledger's audit found.</summary>
    Breaches,
    Cancellation,
    Input,
}

/// <summary>Something that may need two people.</summary>
/// <param name="Subject">A market, a correction's id or a kind of input.</param>
/// <param name="Token">Names exactly what is agreed to, so that a signature cannot pass to anything else.</param>
/// <param name="Title">Such as "Approve the results of March 2027 auction".</param>
internal sealed record Act(ActKind Kind, string Subject, string Token, string Title)
{
    /// <summary>For an input, the stored draft that the second person previews.</summary>
    public string? Draft { get; init; }
}

/// <param name="AwaitsSecondPerson">If so, the request is recorded and nothing else has changed.</param>
internal sealed record ActOutcome(bool AwaitsSecondPerson)
{
    public const string Awaiting = "Your part is recorded. Nothing changes until a second person does the same.";

    /// <summary>What to tell the person who acted.</summary>
    public string Say(string whenDone) => AwaitsSecondPerson ? Awaiting : whenDone;
}

/// <summary>The first person's word on an act that still needs a second.</summary>
internal sealed record Signature(
    ActKind Kind,
    string Subject,
    string Token,
    string Title,
    string? Draft,
    string By,
    string Reason,
    Instant At
);

internal sealed class SignatureTable : IEntityTypeConfiguration<Signature>
{
    public void Configure(EntityTypeBuilder<Signature> builder) =>
        builder.ToTable("signatures").HasKey(signature => new { signature.Kind, signature.Subject });
}
