using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Core.Notices;

/// <summary>
/// Commits with its notice, and stays until the deliveries are made. A bookmark among the notices' numbers would pass over one
/// whose transaction commits late.
/// </summary>
/// <param name="Since">In real time.</param>
internal sealed record UnroutedNotice(string Id, Instant Since);

internal sealed class UnroutedNoticeTable : IEntityTypeConfiguration<UnroutedNotice>
{
    public void Configure(EntityTypeBuilder<UnroutedNotice> builder) => builder.ToTable("unsorted_notices");
}

internal static class NoticeStore
{
    public static void Post(this CrrDb db, Notice notice) =>
        db.AddRange(notice, new UnroutedNotice(notice.Id, MarketClock.Real.GetCurrentInstant()));

    /// <summary>One change at a time, under a name that no participant can have. Nothing is ever sent inside it.</summary>
    public static Task WithNoticesLockAsync(this CrrDb db, Func<Task> change) =>
        db.WithParticipantLocksAsync(["(notices)"], change);

    public static Task<User> UserAsync(this CrrDb db, string id) =>
        db.Set<User>().AsNoTracking().SingleAsync(user => user.Id == id);
}
