using System.Linq.Expressions;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Notices;

internal enum Topic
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

    /// <summary>The receipt for something that was submitted, filed or retracted.</summary>
    Submissions,

    /// <summary>A market notice that an operator wrote.</summary>
    Announcements,

    /// <summary>A failed, late or held step, or anything else that needs an operator.</summary>
    Alerts,
}

internal enum Audience
{
    Everyone,
    Operators,
    Participant,
}

/// <summary>Something that people must hear of. Its text is plain, never markup.</summary>
/// <param name="Id">A natural key, so that a repeated step cannot say a thing twice.</param>
internal sealed record Notice(
    string Id,
    Topic Topic,
    Audience Audience,
    string? Participant,
    string Subject,
    string Body,
    Instant At
)
{
    /// <summary>The order of recording, which breaks ties between notices of one moment.</summary>
    public long Number { get; init; }

    /// <summary>From this market time on it would mislead, and is no longer sent.</summary>
    public Instant? StaleAt { get; init; }

    public NoticeDetails? Details { get; init; }

    /// <summary>The one rule of who may hear of what, for every channel. Null is a member of the public.</summary>
    internal static Expression<Func<Notice, bool>> VisibleTo(User? user)
    {
        var isOperator = user?.Role is Role.Operator or Role.Admin;
        var actsFor = user?.ParticipantId;
        return notice =>
            notice.Audience == Audience.Everyone
            || (notice.Audience == Audience.Operators && isOperator)
            || (notice.Audience == Audience.Participant && notice.Participant == actsFor);
    }
}

internal sealed class NoticeTable : IEntityTypeConfiguration<Notice>
{
    public void Configure(EntityTypeBuilder<Notice> builder)
    {
        builder.ToTable("notices").HasIndex(notice => new { notice.Participant, notice.Number });
        builder.Property(notice => notice.Number).UseIdentityAlwaysColumn();
        builder.Property(notice => notice.Details).AsJson();
    }
}
