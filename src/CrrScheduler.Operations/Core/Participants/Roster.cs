using CrrScheduler.Market;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Core.Participants;

/// <summary>Who is in the market.</summary>
internal sealed class Roster(CrrDb db)
{
    public Task<List<Participant>> AllAsync() =>
        db.Set<Participant>().AsNoTracking().OrderBy(each => each.Id).ToListAsync();

    public async Task<Participant> GetAsync(string id) =>
        await db.Set<Participant>().AsNoTracking().SingleOrDefaultAsync(each => each.Id == id)
        ?? throw new BadInputException(FaultCodes.NotFound, id, "there is no such participant");

    /// <summary>The participant, provided that it may take part in markets now.</summary>
    public async Task<Participant> HolderAsync(string id) =>
        await GetAsync(id) switch
        {
            { Kind: ParticipantKind.Udc } => throw new BadInputException(
                FaultCodes.WrongParticipantKind,
                id,
                "a distribution company cannot hold CRRs"
            ),
            { Registered: false } => throw new BadInputException(
                FaultCodes.NotRegistered,
                id,
                "only registered holders take part; ask the operator to register you"
            ),
            var holder => holder,
        };
}
