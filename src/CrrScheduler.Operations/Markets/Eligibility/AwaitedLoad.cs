using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>Whose load a process's eligible quantities still lack.</summary>
internal sealed class AwaitedLoad(CrrDb db, Roster roster, LoadStatuses statuses, Wheeling wheeling)
{
    public static string WordFor(ProcessId process) => process.IsAnnual ? "historical load" : "load forecast";

    /// <summary>The registered LSEs that have load to tell of, and could nominate once they had.</summary>
    public async Task<List<Participant>> ExpectedAsync(ProcessId process)
    {
        var outside = (await statuses.AllAsync())
            .Where(each => each.Kind == LoadKind.OutsideArea)
            .Select(each => each.Participant)
            .ToHashSet();
        var expected = new List<Participant>();
        foreach (
            var lse in (await roster.AllAsync()).Where(each => each is { Kind: ParticipantKind.Lse, Registered: true })
        )
        {
            if (
                outside.Contains(lse.Id) ? !await wheeling.LacksShowingAsync(lse.Id, process.Year) : lse.Laps.Length > 0
            )
                expected.Add(lse);
        }
        return expected;
    }

    public async Task<List<string>> MissingAsync(ProcessId process) =>
        [
            .. (await ExpectedAsync(process))
                .Select(lse => lse.Id)
                .Except(
                    await db.Set<LoadSubmission>()
                        .Where(load => load.Process == process)
                        .Select(load => load.Participant)
                        .ToListAsync()
                ),
        ];
}
