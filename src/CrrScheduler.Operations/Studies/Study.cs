using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Studies;

internal enum StudyKind
{
    /// <summary>A participant's portfolio, cleared alone.</summary>
    Trial,

    /// <summary>A clearing again, with other outages or a derate.</summary>
    WhatIf,

    /// <summary>A published market and those that depend on it, on corrected inputs. Only this kind can be published.</summary>
    Correction,
}

internal enum StudyState
{
    Waiting,
    Done,
    Failed,
    Published,
}

/// <summary>Clearings made on the side, which issue nothing.</summary>
internal sealed class Study
{
    public Guid Id { get; init; } = Guid.NewGuid();

    public required StudyKind Kind { get; init; }

    public required MarketName Market { get; init; }

    /// <summary>Whose trial it is. No participant sees another kind.</summary>
    public string? Participant { get; init; }

    /// <summary>What is being tried, or the reason for a correction.</summary>
    public required string About { get; init; }

    /// <summary>The stored case to clear, by period and time of use.</summary>
    public required IReadOnlyDictionary<string, string> Cases { get; init; }

    public required string RequestedBy { get; init; }

    public required Instant RequestedAt { get; init; }

    public StudyState State { get; set; }

    public StudyOutcome Outcome { get; set; } = new([], []);
}

/// <param name="Remarks">What the reader must weigh, or why the study failed.</param>
internal sealed record StudyOutcome(IReadOnlyList<StudiedClearing> Clearings, IReadOnlyList<string> Remarks)
{
    /// <summary>How many publications the ledger had. A correction that was worked out on an older ledger is void.</summary>
    public int LedgerMark { get; init; }
}

/// <param name="Before">Null in a trial.</param>
internal sealed record StudiedClearing(ClearingRun? Before, ClearingRun After);

internal sealed class StudyTable : IEntityTypeConfiguration<Study>
{
    public void Configure(EntityTypeBuilder<Study> builder)
    {
        builder.ToTable("studies").HasIndex(study => new { study.Participant, study.RequestedAt });
        builder.Property(study => study.Cases).AsJson();
        builder.Property(study => study.Outcome).AsJson();
    }
}
