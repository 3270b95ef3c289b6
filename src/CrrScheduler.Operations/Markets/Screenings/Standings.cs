using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Screenings;

/// <summary>Who may not gain CRRs at present.</summary>
internal sealed class Standings(CrrDb db)
{
    /// <summary>By id, why each is kept out.</summary>
    public async Task<SortedDictionary<string, string>> BarredAsync()
    {
        var barred = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (
            var id in await db.Set<Participant>().Where(each => !each.Registered).Select(each => each.Id).ToListAsync()
        )
            barred[id] = $"{id} is not registered";
        foreach (var standing in await db.Set<CreditStanding>().AsNoTracking().ToListAsync())
        {
            if (standing.Exclusion is { } exclusion)
                barred[standing.Participant] = $"{standing.Participant} {exclusion}";
        }

        return barred;
    }

    /// <summary>Why an id could never own an order, or null.</summary>
    public async Task<Func<string, string?>> StrangersAsync()
    {
        var holders = (
            await db.Set<Participant>()
                .Where(each => each.Kind != ParticipantKind.Udc)
                .Select(each => each.Id)
                .ToListAsync()
        )
            .Append(Crr.Iso)
            .ToHashSet();
        return id => holders.Contains(id) ? null : $"'{id}' is not a holder";
    }
}
