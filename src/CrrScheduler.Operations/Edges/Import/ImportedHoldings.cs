using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>Puts another system's CRRs into the ledger.</summary>
internal sealed class ImportedHoldings(
    CrrDb db,
    MarketInputs inputs,
    LedgerGate gate,
    AcceptedBreaches accepted,
    IClock clock
)
{
    /// <param name="participants">Null where they could not be read, and so cannot be checked.</param>
    public async Task IssueAsync(
        IReadOnlyList<Placed<Crr>> rows,
        NetworkModel model,
        List<Participant>? participants,
        Decision decision,
        List<Fault> faults,
        List<string> remarks
    )
    {
        var today = (await inputs.CalendarAsync()).DateOf(clock.GetCurrentInstant());
        var crrs = new HoldingsCheck(model, participants, today, faults, remarks).Prepare(
            rows,
            await db.Set<LedgerEntry>().Select(entry => entry.Id).ToListAsync()
        );
        if (faults.Count > 0)
            return;

        var earlier = await db.Set<Publication>().CountAsync(each => each.Cause.StartsWith(Causes.Import));
        var cause = $"{Causes.Import}{earlier + 1}";
        await gate.WriteAsync(new LedgerChange(cause, crrs, decision.Actor) { Accepts = decision });
        var breaches = await accepted.All.Where(each => each.Cause == cause).ToListAsync();
        remarks.AddRange(
            breaches
                .GroupBy(each => each.Check)
                .OrderBy(same => same.Key)
                .Select(same =>
                    $"Recorded as accepted: {same.Count()} breaches of the check '{Table.Text(same.Key)}', such as {same.Last().Subject}: {same.Last().Detail}."
                )
        );
    }
}
