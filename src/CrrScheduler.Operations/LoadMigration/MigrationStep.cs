using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Time;
using CrrScheduler.Operations.Windows;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.LoadMigration;

/// <summary>
/// Chases the UDCs that have not filed; then, when their window has closed, lets CRRs follow the load that moved.
/// </summary>
internal sealed class MigrationStep(
    CrrDb db,
    MarketInputs inputs,
    MarketWindows windows,
    Filings filings,
    MigrationControl control,
    HeldCrrs held,
    MigrationStatements statements,
    CrrLedger ledger,
    Outbox outbox
) : StepAction
{
    public const string Chase = "chase";
    private const int BusinessDaysOfWarning = 2;

    private static readonly Origin[] Migrating =
    [
        Origin.Seasonal,
        Origin.LongTerm,
        Origin.SeasonalMigration,
        Origin.LongTermMigration,
    ];

    public override bool CarriesOut(ProcessId process, string step) => step == Steps.LoadMigration;

    public override IEnumerable<StepPart> Parts(PlannedStep planned, MarketCalendar calendar)
    {
        var window = calendar.Plan(planned.Process).Single(step => step.Name == Steps.MigrationWindow);
        return
        [
            new(Chase, ChaseTime(window.Start, window.End, calendar)) { NeedsNothing = true },
            new("", planned.Start),
        ];
    }

    public static Instant ChaseTime(Instant opens, Instant closes, MarketCalendar calendar)
    {
        var day = Enumerable
            .Range(1, 31)
            .Select(back => calendar.DateOf(closes).PlusDays(-back))
            .Where(calendar.IsBusinessDay)
            .Take(BusinessDaysOfWarning)
            .LastOrDefault(calendar.DateOf(opens));
        return Instant.Max(
            day.At(calendar.MarketTime(opens).TimeOfDay).InZoneLeniently(calendar.Zone).ToInstant(),
            opens
        );
    }

    public override async Task<string> ApplyAsync(Step step)
    {
        await held.HandOverAsync(AuditLog.System);
        var udcs = await filings.StatusAsync(step.Process);
        List<string> missing = [.. udcs.Where(each => each.Filing is null).Select(each => each.Udc.Id)];
        if (step.Part == Chase)
            return await ChaseAsync(step, missing);
        if (missing.Count > 0 && step.GoAheadBy is null)
        {
            throw new StepHeldException(
                HoldKind.MissingFiling,
                $"Not filed: {string.Join(", ", missing)}. Allow a late filing, or go ahead without it."
            );
        }

        foreach (var udc in missing)
        {
            outbox.Tell(
                udc,
                step.Id,
                Topic.Migration,
                $"{step.Process.Title}: load migration ran without your files",
                "Report this month's transfers with your next filing."
            );
        }

        var outcome = await MigrateAsync(step, [.. udcs.Select(each => each.Udc)]);
        return missing.Count == 0 ? outcome : $"{outcome} It ran without {string.Join(", ", missing)}.";
    }

    private async Task<string> ChaseAsync(Step step, List<string> missing)
    {
        if (missing.Count == 0)
            return "Every UDC has filed.";
        var closes = (await inputs.CalendarAsync()).Spell(
            (await windows.GetAsync(step.Process, Steps.MigrationWindow)).Closes
        );
        foreach (var udc in missing)
        {
            outbox.Tell(
                udc,
                step.Id,
                Topic.Migration,
                $"{step.Process.Title}: your load migration files are missing",
                $"The deadline is {closes}. File your customer counts even if no customer moved."
            );
        }

        var outcome = $"Reminded {string.Join(", ", missing)} to file by {closes}.";
        outbox.AlertOperators(step.Id, $"{step.Process.Title}: load migration files are missing", outcome);
        return outcome;
    }

    private async Task<string> MigrateAsync(Step step, List<Participant> udcs)
    {
        var losses = new List<LoadLoss>();
        foreach (var udc in udcs)
            losses.AddRange(await LossesAsync(step.Process, udc.Id));
        if (losses.Count == 0)
            return "No load migrated.";

        var effective = Filings.EffectiveDateOf(step.Process);
        var locations = new LocationMap(await inputs.ModelAsync());
        var territories = (
            from udc in udcs
            from lap in udc.Laps
            from sink in locations.SubLapsOf(lap).Append(lap)
            select (udc.Id, sink)
        ).ToLookup(each => each.Id, each => each.sink);
        var holdings = await CrrLedger.CrrsAsync(
            ledger.NotEndedBefore(effective).Where(entry => Migrating.Contains(entry.Origin))
        );
        var moves = await held.WithholdAsync(
            new Migration(effective, await inputs.CalendarAsync(), holdings, territories).Moves(losses)
        );

        await ledger.IssueAsync(
            Migration.NameOf(effective),
            moves.SelectMany(move => new[] { move.Gained, move.Lost }),
            step.GoAheadBy ?? AuditLog.System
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
