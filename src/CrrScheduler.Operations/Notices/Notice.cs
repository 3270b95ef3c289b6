using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Notices;

public enum Topic
{
    Schedule,
    Windows,
    Releases,
    Results,
    Corrections,
    Migration,
    Credit,
    Trades,
    Statements,

    /// <summary>A failed, late or held step, or anything else that needs an operator.</summary>
    Alerts,
}

public enum Audience
{
    Everyone,
    Operators,
    Participant,
}

/// <summary>Something that people must hear of. Its text is plain, never markup.</summary>
/// <param name="Id">A natural key, so that a repeated step cannot say a thing twice.</param>
public sealed record Notice(string Id, Topic Topic, Audience Audience, string? Participant, string Subject, string Body, Instant At)
{
    /// <summary>The order of recording, which breaks ties between notices of one moment.</summary>
    public long Number { get; init; }
}

internal sealed class NoticeTable : IEntityTypeConfiguration<Notice>
{
    public void Configure(EntityTypeBuilder<Notice> builder)
    {
        builder.ToTable("notices").HasIndex(notice => new { notice.Participant, notice.Number });
        builder.Property(notice => notice.Number).UseIdentityAlwaysColumn();
    }
}
