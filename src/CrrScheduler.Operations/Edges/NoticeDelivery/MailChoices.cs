using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <param name="Address">Empty where the user has none.</param>
/// <param name="Unconfirmed">An address that takes over once it is confirmed.</param>
internal sealed record MailChoice(
    string Address,
    IReadOnlyList<Topic> Topics,
    string? Unconfirmed = null,
    bool AllWindows = false
);

/// <summary>What each user gets by mail, and where.</summary>
internal sealed class MailChoices(CrrDb db, MailingList list, AuditLog audit)
{
    public async Task<MailChoice> OfAsync(string userId)
    {
        var subscription = await list.Mail().AsNoTracking().SingleOrDefaultAsync(each => each.UserId == userId)
            ?? Usual(await db.UserAsync(userId));
        var asked = await list.Unanswered()
            .Where(each => each.UserId == userId)
            .Select(each => each.Address)
            .FirstOrDefaultAsync();
        return new MailChoice(subscription.Address, subscription.Topics, asked, subscription.AllWindows);
    }

    /// <summary>
    /// The topics hold at once. A new address must first be confirmed, because a slip would send awards to a stranger.
    /// </summary>
    /// <param name="allWindows">Null leaves that choice as it is.</param>
    public async Task<MailChoice> SetAsync(
        string userId,
        string address,
        IReadOnlyCollection<Topic> topics,
        bool? allWindows = null
    )
    {
        var user = await db.UserAsync(userId);
        var wanted = address.Trim();
        BadInputException.ThrowIfAny([
            .. wanted.Length == 0 && topics.Count == 0 ? [] : MailText.AddressFaults(wanted),
            .. Topics.Faults(topics, user.Role, mayBeNone: true),
        ]);
        await db.WithNoticesLockAsync(async () =>
        {
            var subscription = await list.Mail().SingleOrDefaultAsync(each => each.UserId == userId)
                ?? db.Add(Usual(user)).Entity;
            subscription.Topics = Topics.Tidy(topics);
            subscription.AllWindows = allWindows ?? subscription.AllWindows;
            (await list.Unanswered().Where(each => each.UserId == userId).ToListAsync()).ForEach(earlier =>
                earlier.Spent = true
            );
            if (wanted.Length > 0 && !wanted.Equals(subscription.Address, StringComparison.OrdinalIgnoreCase))
                await list.AskAsync(wanted, userId, subscription.Topics, asker: userId);
            audit.Record(user.Name, "choose-mail", user.Name, $"{wanted}: {string.Join(", ", subscription.Topics)}");
        });
        return await OfAsync(userId);
    }

    /// <summary>Subscribes those who have never chosen, so that their first mail has a link to unsubscribe.</summary>
    internal async Task GiveDefaultsAsync(IEnumerable<User> users)
    {
        var subscribed = await list.Mail().Select(each => each.UserId).ToListAsync();
        db.AddRange(users.ExceptBy(subscribed, user => user.Id).Select(Usual));
        await db.SaveChangesAsync();
    }

    // The admin who named a user by an address has vouched for it.
    internal static Subscription Usual(User user) =>
        MailingList.ByMail(user.Id, MailText.IsAddress(user.Name) ? user.Name : "", Topics.UsualFor(user.Role));
}
