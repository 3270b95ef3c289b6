using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>Puts another system's CRRs into the ledger.</summary>
internal sealed class ImportedHoldings(CrrDb db, MarketInputs inputs, CrrLedger ledger, IClock clock)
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
        await ledger.IssueAsync($"{Causes.Import}{earlier + 1}", crrs, decision.Actor);
    }
}
