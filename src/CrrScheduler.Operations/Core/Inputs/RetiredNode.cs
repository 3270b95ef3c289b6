using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>One line of the published mapping.</summary>
/// <param name="Retested">Whether the grid changed too, so that the moved CRRs must pass the feasibility test again.</param>
internal sealed record RetiredNode(string Node, string Replacement, LocalDate Effective, bool Retested, string Reason);

internal sealed class RetiredNodeTable : IEntityTypeConfiguration<RetiredNode>
{
    public void Configure(EntityTypeBuilder<RetiredNode> builder) =>
        builder.ToTable("retired_nodes").HasKey(node => node.Node);
}
