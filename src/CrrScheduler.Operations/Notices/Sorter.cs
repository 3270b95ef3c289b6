using CrrScheduler.Operations.Access;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Notices;

/// <summary>Turns each new notice into a delivery for everyone who wants it and may see it.</summary>
internal sealed class Sorter(CrrDb db, MailChoices mail, Letters letters)
{
    // Small, because a step waits for the batch in hand.
    private const int Batch = 20;

    public async Task SortAsync()
    {
        while (await db.Set<UnsortedNotice>().AnyAsync())
            await db.ForNoticesAsync(SortBatchAsync);
    }

    private async Task SortBatchAsync()
    {
        var batch = await db.Set<UnsortedNotice>().OrderBy(each => each.Since).Take(Batch).ToListAsync();
        var ids = batch.ConvertAll(each => each.Id);
        var notices = await db.Set<Notice>().AsNoTracking().Where(notice => ids.Contains(notice.Id)).ToListAsync();
        var users = await db.Set<User>()
            .AsNoTracking()
            .Where(user => !user.Disabled)
            .ToDictionaryAsync(user => user.Id);
        await mail.GiveDefaultsAsync(users.Values);
        foreach (
            var subscriber in (await db.Set<Subscription>().AsNoTracking().ToListAsync()).GroupBy(each => each.UserId)
        )
        {
            User? user = null;
            if (subscriber.Key is { } id && !users.TryGetValue(id, out user))
                continue;
            db.AddRange(
                from notice in notices.Where(Notice.VisibleTo(user).Compile(preferInterpretation: true))
                orderby notice.Number
                from subscription in subscriber
                where subscription.Address.Length > 0 && subscription.Topics.Contains(notice.Topic)
                select letters.Of(notice, subscription)
            );
        }

        db.RemoveRange(batch);
    }
}
