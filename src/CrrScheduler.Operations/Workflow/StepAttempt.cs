using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>One try at a step. It is kept here because Hangfire forgets its jobs.</summary>
internal sealed class StepAttempt
{
    public required string StepId { get; init; }

    public required int Number { get; init; }

    public required string JobId { get; init; }

    public required string Node { get; init; }

    public required Instant StartedAt { get; init; }

    /// <summary>Null while it runs, and for ever if its worker died.</summary>
    public Instant? FinishedAt { get; set; }

    public StepState? EndedAs { get; set; }

    public string Log { get; set; } = "";

    /// <summary>For a clearing: the stored folder of its inputs, kept whether or not it cleared.</summary>
    public string? FrozenCase { get; set; }
}

internal sealed class StepAttemptTable : IEntityTypeConfiguration<StepAttempt>
{
    public void Configure(EntityTypeBuilder<StepAttempt> builder)
    {
        builder.ToTable("step_attempts").HasKey(attempt => new { attempt.StepId, attempt.Number });
        builder.HasOne<Step>().WithMany().HasForeignKey(attempt => attempt.StepId);
    }
}
