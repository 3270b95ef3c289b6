using CrrScheduler.Operations.Access;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Time;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Notices;

/// <summary>
/// Commits with its notice, and stays until the deliveries are made. A bookmark among the notices' numbers would pass over one
/// whose transaction commits late.
/// </summary>
/// <param name="Since">In real time.</param>
internal sealed record UnsortedNotice(string Id, Instant Since);

internal sealed class UnsortedTable : IEntityTypeConfiguration<UnsortedNotice>
{
    public void Configure(EntityTypeBuilder<UnsortedNotice> builder) => builder.ToTable("unsorted_notices");
}

internal static class NoticeStore
{
    public static void Post(this CrrDb db, Notice notice) =>
        db.AddRange(notice, new UnsortedNotice(notice.Id, MarketClock.Real.GetCurrentInstant()));

    /// <summary>One change at a time, under a name that no participant can have. Nothing is ever sent inside it.</summary>
    public static Task ForNoticesAsync(this CrrDb db, Func<Task> change) =>
        db.ForParticipantsAsync(["(notices)"], change);

    public static Task<User> UserAsync(this CrrDb db, string id) =>
        db.Set<User>().AsNoTracking().SingleAsync(user => user.Id == id);
}
