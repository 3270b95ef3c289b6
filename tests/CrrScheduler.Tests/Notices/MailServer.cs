using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using MimeKit;
using SmtpServer;
using SmtpServer.Mail;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace CrrScheduler.Tests.Notices;

/// <summary>
/// A real SMTP server on loopback. It is down until started, and keeps its port meanwhile so that nothing else gets it.
/// </summary>
internal sealed class MailServer : IMessageStore, IMailboxFilter, IAsyncDisposable
{
    public const string Site = "https://crr.example.org";

    private readonly Socket _placeholder = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly CancellationTokenSource _stop = new();
    private readonly IPEndPoint _address;
    private Task _running = Task.CompletedTask;

    public MailServer()
    {
        _placeholder.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _address = (IPEndPoint)_placeholder.LocalEndPoint!;
    }

    public ConcurrentQueue<MimeMessage> Received { get; } = [];

    public string[] Settings =>
        [
            "--Mail:Host=127.0.0.1",
            $"--Mail:Port={_address.Port}",
            "--Mail:Security=none",
            "--Mail:From=crr@example.org",
            $"--Site:Address={Site}",
        ];

    public MailServer Start()
    {
        var services = new SmtpServer.ComponentModel.ServiceProvider();
        services.Add((IMessageStore)this);
        services.Add((IMailboxFilter)this);
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint => endpoint.Endpoint(_address))
            .Build();
        _placeholder.Dispose();
        _running = new SmtpServer.SmtpServer(options, services).StartAsync(_stop.Token);
        return this;
    }

    public List<MimeMessage> To(string address) =>
        [.. Received.Where(mail => mail.To.Mailboxes.Single().Address == address)];

    public async Task<SmtpResponse> SaveAsync(
        ISessionContext context,
        IMessageTransaction transaction,
        ReadOnlySequence<byte> buffer,
        CancellationToken cancellationToken
    )
    {
        using var bytes = new MemoryStream(buffer.ToArray());
        Received.Enqueue(await MimeMessage.LoadAsync(bytes, cancellationToken));
        return SmtpResponse.Ok;
    }

    public Task<bool> CanAcceptFromAsync(
        ISessionContext context,
        IMailbox from,
        int size,
        CancellationToken cancellationToken
    ) => Task.FromResult(true);

    public Task<bool> CanDeliverToAsync(
        ISessionContext context,
        IMailbox to,
        IMailbox from,
        CancellationToken cancellationToken
    ) => Task.FromResult(to.User != "nobody");

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
        _placeholder.Dispose();
    }
}
