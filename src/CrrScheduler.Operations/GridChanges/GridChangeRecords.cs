using CrrScheduler.Market.Merchant;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.GridChanges;

/// <summary>An upgrade that waits for its run, or has had it.</summary>
/// <param name="Basis">The stored base model that it was registered against.</param>
/// <param name="Model">The stored model with the upgrade in it.</param>
/// <param name="Nominations">The stored file of the sponsor's nominations.</param>
internal sealed record MerchantProject(string Name, Upgrade Upgrade, string Basis, string Model, string Nominations)
{
    /// <summary>The first day of its CRRs; null until it has run.</summary>
    public LocalDate? Start { get; set; }

    public string Cause => GridChangeCauses.Merchant + Name;
}

/// <summary>How the causes of their CRRs begin.</summary>
internal static class GridChangeCauses
{
    public const string Merchant = "MERCHANT_";
    public const string Retirement = "RETIREMENT_";

    public static bool Includes(string cause) =>
        cause.StartsWith(Merchant, StringComparison.Ordinal) || cause.StartsWith(Retirement, StringComparison.Ordinal);
}

/// <summary>One line of the published mapping.</summary>
/// <param name="Retested">Whether the grid changed too, so that the moved CRRs must pass the feasibility test again.</param>
internal sealed record RetiredNode(string Node, string Replacement, LocalDate Effective, bool Retested, string Reason);

internal sealed class GridChangeTables
    : IEntityTypeConfiguration<MerchantProject>,
        IEntityTypeConfiguration<RetiredNode>
{
    public void Configure(EntityTypeBuilder<MerchantProject> builder)
    {
        builder.ToTable("merchant_projects").HasKey(project => project.Name);
        builder.Property(project => project.Upgrade).AsJson();
    }

    public void Configure(EntityTypeBuilder<RetiredNode> builder) =>
        builder.ToTable("retired_nodes").HasKey(node => node.Node);
}
