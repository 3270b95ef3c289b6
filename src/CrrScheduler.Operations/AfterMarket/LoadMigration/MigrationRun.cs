using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>Lets CRRs follow the load that moved in one month.</summary>
internal sealed class MigrationRun(
    CrrDb db,
    MarketInputs inputs,
    Filings filings,
    MigrationControl control,
    HeldCrrs held,
    MigrationStatements statements,
    CrrLedger ledger,
    LedgerGate gate
)
{
    private static readonly Origin[] Migrating =
    [
        Origin.Seasonal,
        Origin.LongTerm,
        Origin.SeasonalMigration,
        Origin.LongTermMigration,
    ];

    /// <summary>Each UDC's LAPs and sub-LAPs.</summary>
    public static ILookup<string, string> TerritoriesOf(IEnumerable<Participant> udcs, NetworkModel model)
    {
        var locations = new LocationMap(model);
        return (
            from udc in udcs
            from lap in udc.Laps
            from sink in locations.SubLapsOf(lap).Append(lap)
            select (udc.Id, sink)
        ).ToLookup(each => each.Id, each => each.sink);
    }

    public async Task<string> MigrateAsync(Step step, List<Participant> udcs)
    {
        var losses = new List<LoadLoss>();
        foreach (var udc in udcs)
            losses.AddRange(await LossesAsync(step.Process, udc.Id));
        if (losses.Count == 0)
            return "No load migrated.";

        var effective = Filings.EffectiveDateOf(step.Process);

        var territories = TerritoriesOf(udcs, await inputs.ModelAsync());
        var holdings = await CrrLedger.CrrsAsync(
            ledger.NotEndedBefore(effective).Where(entry => Migrating.Contains(entry.Origin))
        );
        var moves = await held.WithholdAsync(
            new Migration(effective, await inputs.CalendarAsync(), holdings, territories).Moves(losses)
        );

        await gate.WriteAsync(
            new LedgerChange(
                Migration.NameOf(effective),
                [.. moves.SelectMany(move => new[] { move.Gained, move.Lost })],
                step.GoAheadBy ?? AuditLog.System
            )
        );
        RecordLoad(effective, losses, udcs);
        statements.Send(effective, losses, moves);
        var pairs = losses.DistinctBy(loss => (loss.Udc, loss.From, loss.To)).Count();
        return $"Load moved between {pairs} pairs of LSEs; {moves.Count} CRRs and their counterflows are issued.";
    }

    private async Task<IReadOnlyList<LoadLoss>> LossesAsync(ProcessId process, string udc)
    {
        if (await filings.InForceAsync(process, udc) is not { } filing)
            return [];
        // An earlier month's filing still gives the load that an operator's move is a share of, but its transfers are spent.
        var filed = await filings.ReadAsync(filing);
        var counted = await filings.CountAsync(udc, filing.Process == process ? filed.Transfers : []);
        db.AddRange(counted.Learnt.Select(KnownTransfer.Of));
        var entered = (await control.MovesAsync(process)).Where(move => move.Udc == udc).SelectMany(move => move.Load);
        return (await filings.LoadsAsync(filing)).Losses(counted, [.. entered]);
    }

    private void RecordLoad(LocalDate effective, List<LoadLoss> losses, List<Participant> udcs) =>
        db.AddRange(
            from loss in losses
            join udc in udcs on loss.Udc equals udc.Id
            let mw = Mw.Truncate(loss.Mw)
            where mw > Mw.Zero
            select new LoadTransfer(
                effective,
                loss.Udc,
                udc.Laps.Single(),
                loss.From,
                loss.To,
                loss.Season,
                loss.Tou,
                mw
            )
        );
}
