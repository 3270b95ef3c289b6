using System.Text.RegularExpressions;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Core.Participants;

/// <summary>What an operator may say about a participant. Null leaves a detail as it is.</summary>
internal sealed record ParticipantDetails(
    string? Name = null,
    IReadOnlyList<string>? Laps = null,
    bool? Registered = null,
    bool? SignedNda = null
);

/// <summary>An operator's changes to the roster, from a page, the API or a command.</summary>
internal sealed partial class ParticipantDesk(
    CrrDb db,
    Roster roster,
    MarketInputs inputs,
    IHandovers handovers,
    AuditLog audit
)
{
    /// <summary>The LAPs of the base model, or none before one is loaded.</summary>
    public async Task<IReadOnlyList<string>> LapsAsync() =>
        await inputs.CurrentAsync(InputKind.NetworkModel) is null
            ? []
            :
            [
                .. (await inputs.ModelAsync())
                    .Aggregates.Where(each => each.Type == LocationType.Lap)
                    .Select(lap => lap.Name),
            ];

    public Task<Participant> AddAsync(string id, ParticipantKind kind, ParticipantDetails details, string actor) =>
        db.WithMarketLockAsync(async () =>
            await db.Set<Participant>().AnyAsync(known => known.Id == id.Trim())
                ? throw new BadInputException(
                    FaultCodes.AlreadyDone,
                    $"participant {id}",
                    "there is one with this id already"
                )
                : await SaveAsync(
                    new Participant
                    {
                        Id = id.Trim(),
                        Name = "",
                        Kind = kind,
                    },
                    details,
                    actor
                )
        );

    public Task<Participant> ChangeAsync(string id, ParticipantDetails details, string actor) =>
        db.WithMarketLockAsync(async () => await SaveAsync(await roster.GetAsync(id), details, actor));

    /// <summary>Adds a participant, or changes the one with this id.</summary>
    public Task SaveAsync(Participant participant, string actor) =>
        db.WithMarketLockAsync(async () =>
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
                await handovers.HandOverAsync(actor);
        });

    // Ids go into CRR ids, file names and addresses.
    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9_-]{0,31}\z")]
    private static partial Regex PlainId();

    private async Task<Participant> SaveAsync(Participant participant, ParticipantDetails details, string actor)
    {
        var known = await LapsAsync();
        var hint = known.Count == 0 ? "load a network model first" : $"its LAPs are {string.Join(", ", known)}";
        BadInputException.ThrowIfAny(
            (details.Laps ?? [])
                .Except(participant.Laps)
                .Except(known)
                .Select(lap => new Fault(
                    $"participant {participant.Id}",
                    $"the network model has no LAP '{lap}'; {hint}"
                ))
        );

        participant.Name = details.Name?.Trim() ?? participant.Name;
        participant.Laps = [.. (details.Laps ?? participant.Laps).Distinct()];
        participant.Registered = details.Registered ?? participant.Registered;
        participant.SignedNda = details.SignedNda ?? participant.SignedNda;
        await SaveAsync(participant, actor);
        return participant;
    }
}
