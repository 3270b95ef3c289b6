using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Models;

/// <summary>A published version of the network model, for one period and time of use. It never changes.</summary>
/// <param name="Version">The step that released it, such as <c>fnm-v2</c>.</param>
/// <param name="Revision">Above 1 where an operator had to reissue the version.</param>
internal sealed record Release(
    ProcessId Process,
    string Version,
    int Revision,
    MarketPeriod Period,
    TimeOfUse Tou,
    string Folder,
    Instant At
);

/// <summary>The operator's decision to apply a planned outage to a month's model, or not to, whatever its length.</summary>
internal sealed record OutageChoice(ProcessId Process, string Outage, bool Applied);

internal sealed class ReleaseTables : IEntityTypeConfiguration<Release>, IEntityTypeConfiguration<OutageChoice>
{
    public void Configure(EntityTypeBuilder<Release> builder) =>
        builder
            .ToTable("releases")
            .HasKey(release => new
            {
                release.Process,
                release.Version,
                release.Revision,
                release.Period,
                release.Tou,
            });

    public void Configure(EntityTypeBuilder<OutageChoice> builder) =>
        builder.ToTable("outage_choices").HasKey(choice => new { choice.Process, choice.Outage });
}
