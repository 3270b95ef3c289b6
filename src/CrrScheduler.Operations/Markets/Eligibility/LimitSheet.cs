using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>One LSE's limits as a step fixed them: its eligible quantities, or a tier's limits when its window opened.</summary>
/// <param name="Step"><c>eligibility</c>, or the tier's window.</param>
internal sealed record LimitSheet(ProcessId Process, string Step, string Participant, IReadOnlyList<TierLimit> Limits);

internal sealed class LimitSheetTable : IEntityTypeConfiguration<LimitSheet>
{
    public void Configure(EntityTypeBuilder<LimitSheet> builder)
    {
        builder
            .ToTable("limit_sheets")
            .HasKey(sheet => new
            {
                sheet.Process,
                sheet.Step,
                sheet.Participant,
            });
        builder.Property(sheet => sheet.Limits).AsJson();
    }
}
