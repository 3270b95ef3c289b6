using System.Text;
using MailKit.Net.Smtp;
using MimeKit;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>Hands a plain-text mail to the mail server, or with none set writes it into a folder.</summary>
internal sealed class Mailer(DeliverySettings settings)
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(45);

    public async Task<Attempt> SendAsync(Delivery delivery)
    {
        using var timeLimit = new CancellationTokenSource(TimeLimit);
        try
        {
            using var message = Compose(delivery);
            return new(
                DeliveryState.Sent,
                settings.Host is { } host
                    ? await RelayAsync(message, host, timeLimit.Token)
                    : await FileAsync(message, delivery.Id, timeLimit.Token)
            );
        }
        catch (SmtpCommandException refusal)
            when (refusal.ErrorCode == SmtpErrorCode.RecipientNotAccepted && (int)refusal.StatusCode >= 500)
        {
            return new(
                DeliveryState.Failed,
                $"The mail server refused the address: {(int)refusal.StatusCode} {refusal.Message}"
            );
        }
        catch (Exception fault)
        {
            // Whatever it was, it must count as an attempt, or this one mail would stand before all others for ever.
            return new(
                DeliveryState.Pending,
                timeLimit.IsCancellationRequested ? "The mail server did not answer in time." : fault.Message
            );
        }
    }

    private MimeMessage Compose(Delivery delivery)
    {
        var message = new MimeMessage
        {
            From = { new MailboxAddress("CRR market notices", settings.From) },
            To = { new MailboxAddress("", delivery.Address) },
            Subject = delivery.Subject,
            Date = delivery.QueuedAt.ToDateTimeOffset(),
            MessageId = $"{delivery.Id}@{settings.From.Split('@')[1]}",
            Body = new TextPart("plain") { Text = delivery.Body },
        };
        // Unfolded, because some mail programs keep the space that folding would put into the link.
        var unsubscribe = new Header(HeaderId.ListUnsubscribe, "");
        unsubscribe.SetRawValue(Encoding.UTF8.GetBytes($" <{delivery.UnsubscribeLink}>\r\n"));
        message.Headers.Add(unsubscribe);
        message.Headers.Add("List-Unsubscribe-Post", "List-Unsubscribe=One-Click");
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }

    private async Task<string> RelayAsync(MimeMessage message, string host, CancellationToken cancel)
    {
        using var client = new SmtpClient();
        await client.ConnectAsync(host, settings.Port, settings.Security, cancel);
        if (settings.User is { } user)
            await client.AuthenticateAsync(user, settings.Password, cancel);
        var answer = await client.SendAsync(message, cancel);
        // The server has the mail, however the goodbye goes.
        await client.DisconnectAsync(quit: true, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return $"The mail server took it: {answer}";
    }

    private async Task<string> FileAsync(MimeMessage message, string id, CancellationToken cancel)
    {
        // Mail tells of awards, which are for no other account on the machine.
        var folder = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(settings.MailFolder)
            : Directory.CreateDirectory(
                settings.MailFolder,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        var path = Path.Combine(folder.FullName, $"{id}.eml");
        await message.WriteToAsync($"{path}.part", cancel);
        File.Move($"{path}.part", path, overwrite: true);
        return "Written to the mail folder.";
    }
}
