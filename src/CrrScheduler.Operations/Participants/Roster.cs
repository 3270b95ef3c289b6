using System.Text.RegularExpressions;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.LoadMigration;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Participants;

/// <summary>Who is in the market.</summary>
internal sealed partial class Roster(CrrDb db, AuditLog audit, Lazy<HeldCrrs> held)
{
    public Task<List<Participant>> AllAsync() =>
        db.Set<Participant>().AsNoTracking().OrderBy(each => each.Id).ToListAsync();

    public async Task<Participant> GetAsync(string id) =>
        await db.Set<Participant>().AsNoTracking().SingleOrDefaultAsync(each => each.Id == id)
        ?? throw new BadInputException(id, "there is no such participant");

    /// <summary>The participant, provided that it may take part in markets now.</summary>
    public async Task<Participant> HolderAsync(string id) =>
        await GetAsync(id) switch
        {
            { Kind: ParticipantKind.Udc } => throw new BadInputException(id, "a distribution company cannot hold CRRs"),
            { Registered: false } => throw new BadInputException(
                id,
                "only registered holders take part; ask the operator to register you"
            ),
            var holder => holder,
        };

    /// <summary>Adds a participant, or changes the one with this id.</summary>
    public Task SaveAsync(Participant participant, string actor) =>
        db.AloneAsync(async () =>
        {
            var id = participant.Id;
            if (!PlainId().IsMatch(id) || id.Equals(Crr.Iso, StringComparison.OrdinalIgnoreCase))
                throw new BadInputException(
                    $"participant '{id}'",
                    $"an id is 1 to 32 letters, digits, '_' or '-', and not {Crr.Iso}"
                );
            if (string.IsNullOrWhiteSpace(participant.Name))
                throw new BadInputException($"participant {id}", "the name is empty");
            // Its files do not say in which LAP a customer is, and eligibility must know.
            if (participant is { Kind: ParticipantKind.Udc, Laps.Length: > 1 })
                throw new BadInputException(
                    $"participant {id}",
                    "a distribution company has one LAP; add it once for each of its LAPs"
                );

            var known = (await db.Set<Participant>().ToListAsync()).Find(each =>
                each.Id.Equals(id, StringComparison.OrdinalIgnoreCase)
            );
            if (known is null)
                db.Add(participant);
            else if (known.Id != id || known.Kind != participant.Kind)
                throw new BadInputException(
                    $"participant {id}",
                    $"{known.Id} exists as a {known.Kind}; an id and its kind never change"
                );
            else
                db.Entry(known).CurrentValues.SetValues(participant);
            audit.Record(
                actor,
                known is null ? "add-participant" : "change-participant",
                id,
                $"{participant.Name}; LAPs: {string.Join(' ', participant.Laps)}; "
                    + $"registered: {participant.Registered}; NDA: {participant.SignedNda}"
            );
            await db.SaveChangesAsync();
            if (participant is { Kind: ParticipantKind.Lse, Registered: true })
                await held.Value.HandOverAsync(actor);
        });

    // Ids go into CRR ids, file names and addresses.
    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9_-]{0,31}\z")]
    private static partial Regex PlainId();
}
