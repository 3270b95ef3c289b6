using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>Turns each new notice into a delivery for everyone who wants it and may see it.</summary>
internal sealed class NoticeRouter(CrrDb db, MailChoices mail, NoticeMessages messages)
{
    // Small, because a step waits for the batch in hand.
    private const int Batch = 20;

    public async Task RouteAsync()
    {
        while (await db.Set<UnroutedNotice>().AnyAsync())
            await db.WithNoticesLockAsync(RouteBatchAsync);
    }

    private async Task RouteBatchAsync()
    {
        var batch = await db.Set<UnroutedNotice>().OrderBy(each => each.Since).Take(Batch).ToListAsync();
        var ids = batch.ConvertAll(each => each.Id);
        var notices = await db.Set<Notice>().AsNoTracking().Where(notice => ids.Contains(notice.Id)).ToListAsync();
        var users = await db.Set<User>()
            .AsNoTracking()
            .Where(user => !user.Disabled)
            .ToDictionaryAsync(user => user.Id);
        var kinds = await db.Set<Participant>().ToDictionaryAsync(each => each.Id, each => (ParticipantKind?)each.Kind);
        await mail.GiveDefaultsAsync(users.Values);
        var deliveries = new List<(long Notice, Delivery Delivery)>();
        foreach (
            var subscriber in (await db.Set<Subscription>().AsNoTracking().ToListAsync()).GroupBy(each => each.UserId)
        )
        {
            User? user = null;
            if (subscriber.Key is { } id && !users.TryGetValue(id, out user))
                continue;
            var reader = kinds.GetValueOrDefault(user?.ParticipantId ?? "");
            deliveries.AddRange(
                from notice in notices.Where(Notice.VisibleTo(user).Compile(preferInterpretation: true))
                from subscription in subscriber
                where subscription.Wants(notice, reader)
                select (notice.Number, messages.Of(notice, subscription, reader))
            );
        }

        // Rows that are saved together are numbered in the order of their random ids, and a retraction could overtake its receipt.
        foreach (
            var ofNotice in deliveries.GroupBy(each => each.Notice, each => each.Delivery).OrderBy(each => each.Key)
        )
        {
            db.AddRange(ofNotice);
            await db.SaveChangesAsync();
        }

        db.RemoveRange(batch);
    }
}
