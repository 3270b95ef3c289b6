using System.Net;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <param name="Secret">Given only when the webhook is made.</param>
internal sealed record Webhook(string Id, string Url, IReadOnlyList<Topic> Topics, string? Secret = null);

/// <summary>A user's webhooks. Each gets what its user may see, on the topics chosen.</summary>
internal sealed class Webhooks(CrrDb db, DeliverySettings settings, NoticeMessages messages, AuditLog audit)
{
    private const int MostPerUser = 5;
    private const int LongestUrl = 2000;

    public async Task<List<Webhook>> ListAsync(string userId) =>
        (await Of(userId).AsNoTracking().OrderBy(hook => hook.Address).ToListAsync()).ConvertAll(hook => new Webhook(
            hook.Id,
            hook.Address,
            hook.Topics
        ));

    public async Task<Webhook> AddAsync(string userId, string url, IReadOnlyCollection<Topic> topics)
    {
        var user = await db.UserAsync(userId);
        BadInputException.ThrowIfAny([.. UrlFaults(url.Trim()), .. Topics.Faults(topics, user.Role)]);
        var address = new Uri(url.Trim());
        var hook = new Subscription
        {
            Channel = Channel.Webhook,
            UserId = userId,
            Address = address.AbsoluteUri,
            Topics = Topics.Tidy(topics),
            Secret = WebhookCaller.NewSecret(),
        };
        await db.WithNoticesLockAsync(async () =>
        {
            if (await Of(userId).CountAsync() >= MostPerUser)
                throw new BadInputException("webhooks", $"a user has at most {MostPerUser}; remove one first");
            db.Add(hook);
            // The path may hold a token of the receiver's.
            audit.Record(user.Name, "add-webhook", hook.Id, address.Authority);
        });
        return new Webhook(hook.Id, hook.Address, hook.Topics, hook.Secret);
    }

    public Task RemoveAsync(string userId, string id) =>
        db.WithNoticesLockAsync(async () =>
        {
            db.Remove(await GetAsync(userId, id));
            audit.Record((await db.UserAsync(userId)).Name, "remove-webhook", id);
        });

    public Task TestAsync(string userId, string id) =>
        db.WithNoticesLockAsync(async () =>
        {
            var hook = await GetAsync(userId, id);
            if (
                await db.Set<Delivery>()
                    .AnyAsync(each =>
                        each.SubscriptionId == id && each.Topic == null && each.DueAt != null && each.Attempts == 0
                    )
            )
                throw new BadInputException(FaultCodes.AlreadyDone, "webhook", "a test is on its way already");
            db.Add(messages.TestOf(hook));
        });

    private IQueryable<Subscription> Of(string userId) =>
        db.Set<Subscription>().Where(each => each.UserId == userId && each.Channel == Channel.Webhook);

    private async Task<Subscription> GetAsync(string userId, string id) =>
        await Of(userId).SingleOrDefaultAsync(hook => hook.Id == id)
        ?? throw new BadInputException(FaultCodes.NothingToChange, "webhook", "you have no such webhook");

    // Only to say early what is plain to see. The check that counts is made on each connection.
    private IEnumerable<Fault> UrlFaults(string text)
    {
        if (
            text.Length > LongestUrl
            || !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "" }
        )
            return
            [
                new Fault(
                    "url",
                    "expected an address such as https://example.org/hooks/crr, with no user name or password"
                ),
            ];
        var encrypted = url.Scheme == Uri.UriSchemeHttps;
        var possible = IPAddress.TryParse(url.DnsSafeHost, out var address)
            ? PublicAddresses.MayReach(address, encrypted, settings.AllowedNetworks)
            : encrypted || settings.AllowedNetworks.Count > 0;
        return possible ? [] : [new Fault("url", WebhookCaller.Unreachable)];
    }
}
