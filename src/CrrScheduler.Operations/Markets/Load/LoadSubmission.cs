using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Load;

/// <summary>An LSE's hourly load for a process, with a series for each of its LAPs. Its latest version counts.</summary>
internal sealed record LoadSubmission(
    ProcessId Process,
    string Participant,
    int Version,
    string File,
    string SubmittedBy,
    Instant At
)
{
    /// <summary>How long before the process's own term the load was metered. A forecast has 0.</summary>
    public int YearsBack { get; init; }

    /// <summary>The days whose load stands for the period.</summary>
    public Term Measured(MarketPeriod period, MarketCalendar calendar) =>
        calendar.TermOf(period with { Year = period.Year - YearsBack });
}

internal sealed class LoadTable : IEntityTypeConfiguration<LoadSubmission>
{
    public void Configure(EntityTypeBuilder<LoadSubmission> builder) =>
        builder
            .ToTable("load_submissions")
            .HasKey(load => new
            {
                load.Process,
                load.Participant,
                load.Version,
            });
}
