using CrrScheduler.Operations.Store;
using NodaTime;

namespace CrrScheduler.Operations.Core.Notices;

/// <summary>Records notices in the caller's transaction: one exists exactly when what it tells of happened.</summary>
internal sealed class Outbox(CrrDb db, IClock clock)
{
    private (Guid? Transaction, string Text) _ledgerHead;

    /// <summary>
    /// Ends each later notice of this transaction that tells of CRRs with the ledger's newest hash. Its readers then hold a proof
    /// that no change to the database can reach.
    /// </summary>
    public void Cite(string ledgerHead) => _ledgerHead = (db.Database.CurrentTransaction!.TransactionId, ledgerHead);

    public void NotifyEveryone(string id, Topic topic, string subject, string body, NoticeDetails? details = null) =>
        Add(id, topic, Audience.Everyone, null, subject, body, details);

    public void Notify(
        string participant,
        string id,
        Topic topic,
        string subject,
        string body,
        NoticeDetails? details = null
    ) => Add($"{id}/{participant}", topic, Audience.Participant, participant, subject, body, details);

    public void AlertOperators(string id, string subject, string body) =>
        Add(id, Topic.Alerts, Audience.Operators, null, subject, body, details: null);

    private void Add(
        string id,
        Topic topic,
        Audience audience,
        string? participant,
        string subject,
        string body,
        NoticeDetails? details
    )
    {
        var cites =
            topic is Topic.Results or Topic.Corrections or Topic.Migration or Topic.Trades
            && _ledgerHead.Transaction is { } cited
            && cited == db.Database.CurrentTransaction?.TransactionId;
        db.Post(
            new Notice(
                id,
                topic,
                audience,
                participant,
                subject,
                cites ? $"{body}\n{_ledgerHead.Text}" : body,
                clock.GetCurrentInstant()
            )
            {
                Details = details,
            }
        );
    }
}
