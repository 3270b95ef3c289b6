using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class NoticeRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Public.MapGet("/notices", async (Inbox inbox, Paging paging, string? topic) =>
                await paging.TakeAsync(await inbox.ListAsync(userId: null, OneOf<Topic>(nameof(topic), topic)))
            )
            .WithSummary("The public notices, newest first.");
        api.Public.MapPost("/notices/list", async (MailingList list, MailWish wish, HttpContext http) =>
            {
                await list.JoinAsync(wish.Address, wish.Topics, http.Connection.RemoteIpAddress);
                return TypedResults.Accepted((string?)null);
            })
            .WithSummary("Asks an address to confirm that it wants the public notices.");

        api.Account.MapGet(
                "/inbox",
                async (Inbox inbox, Caller caller, Paging paging, string? topic, bool unread = false) =>
                    await paging.TakeAsync(
                        await inbox.ListAsync(caller.UserId, OneOf<Topic>(nameof(topic), topic), unread)
                    )
            )
            .WithSummary(
                "The notices that you may see, newest first. To miss none, ask for the unread ones and mark them read."
            );
        api.Account.MapPost("/inbox/read", (Inbox inbox, Caller caller, ReadNotices read) =>
                inbox.MarkReadAsync(caller.UserId, read.Numbers)
            )
            .WithSummary("Marks notices as read.");
        api.Account.MapGet("/mail", (MailChoices mail, Caller caller) => mail.OfAsync(caller.UserId))
            .WithSummary("What you get by mail, and where.");
        api.Account.MapPut("/mail", (MailChoices mail, Caller caller, OwnMailWish wish) =>
                mail.SetAsync(caller.UserId, wish.Address, wish.Topics, wish.AllWindows)
            )
            .WithSummary("Chooses what you get by mail. A new address takes over once it is confirmed.");

        api.Account.MapGet("/webhooks", (Webhooks hooks, Caller caller) => hooks.ListAsync(caller.UserId))
            .WithSummary("Your webhooks.");
        api.Account.MapPost("/webhooks", (Webhooks hooks, Caller caller, NewWebhook hook) =>
                hooks.AddAsync(caller.UserId, hook.Url, hook.Topics)
            )
            .WithSummary("Adds a webhook. Only this answer has its secret.");
        api.Account.MapDelete("/webhooks/{id}", (Webhooks hooks, Caller caller, string id) =>
                hooks.RemoveAsync(caller.UserId, id)
            )
            .WithSummary("Removes a webhook.");
        api.Account.MapPost("/webhooks/{id}/test", (Webhooks hooks, Caller caller, string id) =>
                hooks.TestAsync(caller.UserId, id)
            )
            .WithSummary("Sends a signed test event.");
        api.Account.MapGet("/deliveries", (DeliveryLog log, Caller caller, Paging paging) =>
                paging.TakeAsync(log.List(userId: caller.UserId))
            )
            .WithSummary("What became of your mail and webhook calls, newest first.");

        api.Operator.MapGet("/deliveries", (DeliveryLog log, Paging paging, string? state, string? search) =>
                paging.TakeAsync(log.List(OneOf<DeliveryState>(nameof(state), state), search))
            )
            .WithSummary("What became of every mail and webhook call, newest first.");
        api.Operator.MapPost("/deliveries/retry", async (DeliveryLog log, Caller caller, string? id) =>
                new Retried(await log.RetryAsync(id, caller.Actor))
            )
            .WithSummary("Tries one delivery again now, or with no id all that are unsent.");
    }

    private static T? OneOf<T>(string name, string? text)
        where T : struct, Enum
    {
        var values = Enum.GetValues<T>().ToDictionary(value => Table.Text(value), StringComparer.OrdinalIgnoreCase);
        return text is null ? null
            : values.TryGetValue(text, out var found) ? found
            : throw new BadHttpRequestException($"{name} must be one of: {string.Join(", ", values.Keys)}.");
    }

    internal sealed record MailWish(string Address, Topic[] Topics);

    internal sealed record OwnMailWish(string Address, Topic[] Topics, bool? AllWindows = null);

    internal sealed record NewWebhook(string Url, Topic[] Topics);

    internal sealed record ReadNotices(long[] Numbers);

    internal sealed record Retried(int Deliveries);
}
