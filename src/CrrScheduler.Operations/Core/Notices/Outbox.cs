using CrrScheduler.Operations.Store;
using NodaTime;

namespace CrrScheduler.Operations.Core.Notices;

/// <summary>Records notices in the caller's transaction: one exists exactly when what it tells of happened.</summary>
internal sealed class Outbox(CrrDb db, IClock clock)
{
    public void NotifyEveryone(string id, Topic topic, string subject, string body) =>
        Add(id, topic, Audience.Everyone, null, subject, body);

    public void Notify(string participant, string id, Topic topic, string subject, string body) =>
        Add($"{id}/{participant}", topic, Audience.Participant, participant, subject, body);

    public void AlertOperators(string id, string subject, string body) =>
        Add(id, Topic.Alerts, Audience.Operators, null, subject, body);

    private void Add(string id, Topic topic, Audience audience, string? participant, string subject, string body) =>
        db.Post(new Notice(id, topic, audience, participant, subject, body, clock.GetCurrentInstant()));
}
