using System.Text.Json;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using NodaTime;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>Words every message that leaves the site.</summary>
internal sealed class NoticeMessages(DeliverySettings settings, MarketClock clock, IServer server)
{
    public Delivery Of(Notice notice, Subscription to)
    {
        var id = Delivery.IdOf(to, notice);
        var more = to.UserId is null
            ? $"All public notices: {Link("notices")}"
            : $"Your inbox: {Link("account/inbox")}\nChoose what you get: {Link("account/subscriptions")}";
        var data = new
        {
            notice.Id,
            notice.Audience,
            notice.Participant,
            notice.Subject,
            notice.Body,
            Simulated = clock.IsSimulated,
        };
        var byMail = to.Channel == Channel.Mail;
        return new Delivery
        {
            Id = id,
            Channel = to.Channel,
            Address = to.Address,
            UserId = to.UserId,
            SubscriptionId = to.Id,
            Topic = notice.Topic,
            StaleAt = notice.StaleAt,
            Subject = byMail ? Subject(notice.Subject) : notice.Subject,
            Body = byMail
                ? $"{notice.Subject}\n\n{notice.Body}\n\n-- \n{more}\nUnsubscribe: {Unsubscribe(to.Secret)}\n"
                : Json($"notice.{JsonNamingPolicy.CamelCase.ConvertName(notice.Topic.ToString())}", notice.At, data),
            UnsubscribeLink = byMail ? Unsubscribe(to.Secret) : null,
        };
    }

    // It holds nothing that the asker typed, so that the form cannot carry a message to a stranger.
    public Delivery Of(AddressRequest request) =>
        new()
        {
            Channel = Channel.Mail,
            Address = request.Address,
            UserId = request.UserId,
            Subject = Subject("Confirm your address for CRR market notices"),
            Body = $"""
                Someone asked for CRR market notices to be sent to this address.
                If it was you, confirm within {AddressRequest.Life.Days} days:

                {Link($"notices/confirm?token={request.Token}")}

                If it was not, do nothing, and nothing changes.

                Unsubscribe: {Unsubscribe(request.Token)}

                """,
            UnsubscribeLink = Unsubscribe(request.Token),
        };

    public Delivery TestOf(Subscription webhook) =>
        new()
        {
            Channel = Channel.Webhook,
            Address = webhook.Address,
            UserId = webhook.UserId,
            SubscriptionId = webhook.Id,
            Subject = "Test",
            Body = Json(
                "webhook.test",
                clock.GetCurrentInstant(),
                new { Webhook = webhook.Id, Simulated = clock.IsSimulated }
            ),
        };

    private static string Json(string type, Instant timestamp, object data) =>
        JsonSerializer.Serialize(
            new
            {
                type,
                timestamp,
                data,
            },
            StoredJson.Options
        );

    private string Subject(string text) => (clock.IsSimulated ? "[Simulated] " : "") + text.OnOneLine();

    private string Unsubscribe(string token) => Link($"notices/unsubscribe?token={token}");

    // Never from a request, whose Host header is the sender's to choose. Only mail for the folder can lack the setting.
    private string Link(string path) =>
        $"{settings.Site?.AbsoluteUri ?? $"{server.Features.Get<IServerAddressesFeature>()?.Addresses.FirstOrDefault()}/"}{path}";
}
