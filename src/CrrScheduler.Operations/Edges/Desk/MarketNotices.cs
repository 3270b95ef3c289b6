using System.Text;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Desk;

internal enum NoticeAudience
{
    /// <summary>The public too: the notice is on the open site, and goes to its mailing list.</summary>
    Everyone,
    Participants,
    Lses,
    Traders,
    Udcs,
    Named,
}

/// <param name="Body">Plain text.</param>
/// <param name="Participants">Their ids, for a named audience.</param>
internal sealed record NoticeDraft(
    string Subject,
    string Body,
    NoticeAudience Audience,
    IReadOnlyList<string>? Participants = null
);

/// <summary>A notice as it would go out, and how far it would reach.</summary>
/// <param name="Participants">None for a notice to everyone.</param>
/// <param name="Unreached">Those of them that get it by neither mail nor webhook, and so only in their inboxes.</param>
/// <param name="Token">Confirms exactly this notice to these participants.</param>
internal sealed record NoticePreview(
    string Subject,
    string Body,
    IReadOnlyList<string> Participants,
    int Mails,
    int Webhooks,
    IReadOnlyList<string> Unreached,
    string Token
);

/// <param name="Text">Its audience on the first line, and then its body.</param>
internal sealed record SentNotice(Instant At, string By, string Subject, string Text);

/// <summary>Notices that an operator writes. They leave through the outbox like any other, and cannot be taken back.</summary>
internal sealed class MarketNotices(CrrDb db, Roster roster, Outbox outbox, AuditLog audit, IClock clock)
{
    public const int LongestSubject = 120;
    public const int LongestBody = 10_000;
    private const string AuditAction = "send-notice";

    /// <summary>The same notice again within this time is a double click, or a retry.</summary>
    private static readonly Duration RepeatAfter = Duration.FromHours(1);

    /// <summary>The newest first.</summary>
    public IQueryable<SentNotice> Sent =>
        db.Set<AuditEntry>()
            .Where(entry => entry.Action == AuditAction)
            .OrderByDescending(entry => entry.Id)
            .Select(entry => new SentNotice(entry.At, entry.Actor, entry.Subject, entry.Detail));

    public async Task<NoticePreview> PreviewAsync(NoticeDraft draft)
    {
        var subject = draft.Subject.Trim();
        var body = draft.Body.ReplaceLineEndings("\n").Trim();
        List<Fault> faults = [.. TypedInput.OneLine("subject", subject, 1, LongestSubject)];
        if (
            body.Length is 0 or > LongestBody
            || body.Any(letter => char.IsControl(letter) && letter is not ('\n' or '\t'))
        )
            faults.Add(new Fault("body", $"expected 1 to {LongestBody} characters of plain text"));
        var participants = await RecipientsAsync(draft, faults);
        BadInputException.ThrowIfAny(faults);

        var users = await db.Set<User>()
            .AsNoTracking()
            .Where(user => !user.Disabled)
            .ToDictionaryAsync(user => user.Id);
        var subscriptions = await db.Set<Subscription>().AsNoTracking().ToListAsync();
        var chosen = subscriptions.Where(each => each.Channel == Channel.Mail).Select(each => each.UserId).ToHashSet();
        var reached = (
            from subscription in subscriptions.Concat(
                users.Values.Where(user => !chosen.Contains(user.Id)).Select(MailChoices.Usual)
            )
            where subscription.Address.Length > 0 && subscription.Topics.Contains(Topic.Announcements)
            where subscription.UserId is null || users.ContainsKey(subscription.UserId)
            let actsFor = subscription.UserId is null ? null : users[subscription.UserId].ParticipantId
            where draft.Audience == NoticeAudience.Everyone || participants.Contains(actsFor!)
            select (subscription.Channel, ActsFor: actsFor)
        ).ToList();
        return new NoticePreview(
            subject,
            body,
            participants,
            reached.Count(each => each.Channel == Channel.Mail),
            reached.Count(each => each.Channel == Channel.Webhook),
            participants.FindAll(id => !reached.Exists(each => each.ActsFor == id)),
            FileStore.HashOf(Encoding.UTF8.GetBytes($"{string.Join(' ', participants)}\n{subject}\n{body}"))[..12]
        );
    }

    /// <param name="token">The preview's.</param>
    public Task<NoticePreview> SendAsync(NoticeDraft draft, string token, string actor) =>
        db.WithMarketLockAsync(async () =>
        {
            var notice = await PreviewAsync(draft);
            if (!notice.Token.Equals(token.Trim(), StringComparison.OrdinalIgnoreCase))
                throw new BadInputException(
                    FaultCodes.StalePreview,
                    "notice",
                    "its text or its audience is not what was previewed; preview it again"
                );

            var now = clock.GetCurrentInstant();
            var stem = $"announcement/{notice.Token}/";
            var since = now - RepeatAfter;
            if (await db.Set<Notice>().AnyAsync(earlier => earlier.Id.StartsWith(stem) && earlier.At > since))
                throw new BadInputException(
                    FaultCodes.AlreadyDone,
                    "notice",
                    "the same notice went to the same audience within the last hour"
                );

            var id = $"{stem}{await Sent.CountAsync() + 1}";
            if (draft.Audience == NoticeAudience.Everyone)
                outbox.NotifyEveryone(id, Topic.Announcements, notice.Subject, notice.Body);
            foreach (var participant in notice.Participants)
                outbox.Notify(participant, id, Topic.Announcements, notice.Subject, notice.Body);
            audit.Record(
                actor,
                AuditAction,
                notice.Subject,
                $"To {string.Join(", ", notice.Participants.DefaultIfEmpty("everyone"))}\n{notice.Body}"
            );
            return notice;
        });

    private async Task<List<string>> RecipientsAsync(NoticeDraft draft, List<Fault> faults)
    {
        var named = draft.Participants ?? [];
        // Or a notice that was meant for a few would go to all.
        if (named.Count > 0 && draft.Audience != NoticeAudience.Named)
            faults.Add(new Fault("audience", "participants are named, so choose the named audience, or name none"));
        if (draft.Audience == NoticeAudience.Everyone)
            return [];

        var everyone = await roster.AllAsync();
        var known = new Names("participant", everyone.Select(each => each.Id));
        var ids = draft.Audience switch
        {
            NoticeAudience.Named => named.Select(id => known.Resolve("participants", id, faults)),
            NoticeAudience.Participants => everyone.Select(each => each.Id),
            NoticeAudience.Lses => OfKind(ParticipantKind.Lse),
            NoticeAudience.Traders => OfKind(ParticipantKind.Trader),
            NoticeAudience.Udcs => OfKind(ParticipantKind.Udc),
            _ => [],
        };
        List<string> recipients = [.. ids.Distinct().Order(StringComparer.Ordinal)];
        if (recipients.Count == 0)
            faults.Add(new Fault("audience", "nobody is in it"));
        return recipients;

        IEnumerable<string> OfKind(ParticipantKind kind) =>
            everyone.Where(each => each.Kind == kind).Select(each => each.Id);
    }
}
