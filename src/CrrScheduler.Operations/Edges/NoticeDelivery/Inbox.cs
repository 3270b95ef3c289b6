using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>A notice as its reader gets it.</summary>
/// <param name="Unread">Null for the public.</param>
internal sealed record InboxItem(
    long Number,
    string Id,
    Topic Topic,
    Audience Audience,
    string Subject,
    string Body,
    Instant At,
    bool? Unread,
    NoticeDetails? Details
);

/// <summary>The notices that someone may see, and which of them they have read.</summary>
internal sealed class Inbox(CrrDb db)
{
    /// <summary>Newest first.</summary>
    /// <param name="userId">Null for the public.</param>
    public async Task<IQueryable<InboxItem>> ListAsync(string? userId, Topic? topic = null, bool unreadOnly = false)
    {
        var user = userId is null ? null : await db.UserAsync(userId);
        var read = db.Set<ReadMark>().Where(mark => mark.UserId == userId).Select(mark => mark.Notice);
        var notices = db.Set<Notice>()
            .Where(Notice.VisibleTo(user))
            .Where(notice => topic == null || notice.Topic == topic);
        return (unreadOnly ? notices.Where(notice => !read.Any(number => number == notice.Number)) : notices)
            .OrderByDescending(notice => notice.Number)
            .Select(notice => new InboxItem(
                notice.Number,
                notice.Id,
                notice.Topic,
                notice.Audience,
                notice.Subject,
                notice.Body,
                notice.At,
                userId == null ? null : !read.Contains(notice.Number),
                notice.Details
            ));
    }

    public async Task<int> UnreadAsync(string userId) => await (await ListAsync(userId, unreadOnly: true)).CountAsync();

    /// <summary>Passes over any that the user may not see.</summary>
    public Task MarkReadAsync(string userId, IReadOnlyCollection<long> numbers) => MarkAsync(userId, numbers.Contains);

    /// <param name="newest">The newest that the user was shown, so that one that has come since stays unread.</param>
    public Task MarkAllReadAsync(string userId, long newest) => MarkAsync(userId, number => number <= newest);

    private async Task MarkAsync(string userId, Func<long, bool> chosen)
    {
        var numbers = (await (await ListAsync(userId, unreadOnly: true)).ToListAsync())
            .Select(item => item.Number)
            .Where(chosen)
            .ToArray();
        await db.Database.ExecuteSqlAsync(
            $"INSERT INTO read_marks (user_id, notice) SELECT {userId}, unnest({numbers}) ON CONFLICT DO NOTHING"
        );
    }
}

internal sealed record ReadMark(string UserId, long Notice);

internal sealed class ReadMarkTable : IEntityTypeConfiguration<ReadMark>
{
    public void Configure(EntityTypeBuilder<ReadMark> builder) =>
        builder.ToTable("read_marks").HasKey(mark => new { mark.UserId, mark.Notice });
}
