using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Participants;

/// <summary>What an operator may say about a participant. Null leaves a detail as it is.</summary>
internal sealed record ParticipantDetails(
    string? Name = null,
    IReadOnlyList<string>? Laps = null,
    bool? Registered = null,
    bool? SignedNda = null
);

/// <summary>An operator's changes to the roster, from a page, the API or a command.</summary>
internal sealed class Enrolment(CrrDb db, Roster roster, MarketInputs inputs)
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
        db.AloneAsync(async () =>
            await db.Set<Participant>().AnyAsync(known => known.Id == id.Trim())
                ? throw new BadInputException($"participant {id}", "there is one with this id already")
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
        db.AloneAsync(async () => await SaveAsync(await roster.GetAsync(id), details, actor));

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
        await roster.SaveAsync(participant, actor);
        return participant;
    }
}
