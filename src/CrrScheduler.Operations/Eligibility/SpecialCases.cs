using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.GridChanges;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Eligibility;

/// <summary>A metered subsystem's choice for a year's annual and monthly processes.</summary>
internal sealed record MeteringElection(string Participant, int Year, Metering Metering);

/// <summary>How an LSE's load is measured in one year.</summary>
/// <param name="Metering">Null for all but a metered subsystem.</param>
internal sealed record Standing(LoadStatus Status, Metering? Metering, bool CanElect);

/// <summary>The LSEs whose load is measured in a way of its own: metered subsystems, those outside the area, and hydro.</summary>
internal sealed class SpecialCases(CrrDb db, MarketInputs inputs, Roster roster, AuditLog audit)
{
    public Task<List<LoadStatus>> AllAsync() =>
        db.Set<LoadStatus>().AsNoTracking().OrderBy(each => each.Participant).ToListAsync();

    public async Task<LoadStatus> StatusAsync(string participant) =>
        await db.Set<LoadStatus>().AsNoTracking().SingleOrDefaultAsync(each => each.Participant == participant)
        ?? LoadStatus.Ordinary(participant);

    /// <summary>
    /// It counts in the eligibility steps still to come. Load that was submitted with other columns must be sent again.
    /// </summary>
    public Task SetStatusAsync(LoadStatus status, Decision decision) =>
        db.AloneAsync(async () =>
        {
            var id = status.Participant;
            var moved = await Replacements.ReadAsync(db);
            var interties = new Names(
                "intertie",
                new LocationMap(await inputs.ModelAsync()).OfType(LocationType.Intertie).Union(moved.Retired)
            );
            var faults = new List<string>();
            var named = new SortedSet<string>(StringComparer.Ordinal);
            if ((await roster.GetAsync(id)).Kind != ParticipantKind.Lse)
                faults.Add("only a load-serving entity has load");
            if (!Enum.IsDefined(status.Kind))
                faults.Add("expected ordinary, metered-subsystem or outside-area");
            if (status.Kind == LoadKind.OutsideArea != status.Interties.Length > 0)
                faults.Add(
                    "an LSE outside the area names the interties where it takes its exports, and no other LSE names any"
                );
            foreach (var given in status.Interties)
            {
                if (interties.TryFind(given, out var name))
                    named.Add(name);
                else
                    faults.Add(interties.Unknown(given));
            }

            BadInputException.ThrowIfAny(faults.Select(cause => new Fault(id, cause)));
            // Awards that have yet to move from a retired intertie must go on counting.
            var replaced = (await StatusAsync(id)).Interties.Where(tie =>
                moved.From(tie).Any(to => named.Contains(to.Replacement))
            );
            named.UnionWith([.. replaced]);
            await db.Set<LoadStatus>().Where(each => each.Participant == id).ExecuteDeleteAsync();
            if (status.Kind != LoadKind.Ordinary || status.HydroDependent)
                db.Add(status with { Interties = [.. named] });
            audit.Record(
                decision.Actor,
                "set-load-status",
                id,
                $"{Table.Text(status.Kind)} {string.Join(' ', named)}; "
                    + $"hydro-dependent: {Table.Text(status.HydroDependent)}; {decision.Reason}"
            );
        });

    public async Task<Standing> StandingAsync(string participant, int year)
    {
        CheckYear(year);
        var status = await StatusAsync(participant);
        return status.Kind == LoadKind.MeteredSubsystem
            ? new(status, await MeteringAsync(participant, year), await CanElectMeteringAsync(participant, year))
            : new(status, null, CanElect: false);
    }

    /// <summary>Gross, until the subsystem elects otherwise for that year.</summary>
    internal async Task<Metering> MeteringAsync(string participant, int year) =>
        (
            await db.Set<MeteringElection>()
                .AsNoTracking()
                .SingleOrDefaultAsync(each => each.Participant == participant && each.Year == year)
        )?.Metering
        ?? Metering.Gross;

    /// <summary>
    /// An election holds for the whole year, so it is closed once any of the year's eligible quantities rests on it.
    /// </summary>
    private async Task<bool> CanElectMeteringAsync(string participant, int year) =>
        !(
            await db.Set<LimitSheet>()
                .Where(sheet => sheet.Participant == participant && sheet.Step == Steps.Eligibility)
                .Select(sheet => sheet.Process)
                .ToListAsync()
        ).Exists(process => process.Year == year);

    public Task ElectMeteringAsync(MeteringElection election, string actor) =>
        db.ForParticipantsAsync([election.Participant], async () =>
        {
            var (id, year, metering) = election;
            await roster.HolderAsync(id);
            CheckYear(year);
            if ((await StatusAsync(id)).Kind != LoadKind.MeteredSubsystem)
                throw new BadInputException(id, "only a metered subsystem elects gross or net load");
            if (!Enum.IsDefined(metering))
                throw new BadInputException(id, "expected gross or net");
            if (!await CanElectMeteringAsync(id, year))
                throw new BadInputException(
                    id,
                    $"eligible quantities for {year} are already fixed on {Table.Text(await MeteringAsync(id, year))} load"
                );
            await db.Set<MeteringElection>()
                .Where(each => each.Participant == id && each.Year == year)
                .ExecuteDeleteAsync();
            db.Add(election);
            audit.Record(actor, "elect-metering", id, $"{year}: {Table.Text(metering)}");
        });

    internal static void CheckYear(int year)
    {
        if (!ProcessId.TryParse($"{year}", out _))
            throw new BadInputException("year", $"expected a year such as 2028, not {year}");
    }

    internal async Task<bool> LacksShowingAsync(string participant, int year) =>
        (await StatusAsync(participant)).Kind == LoadKind.OutsideArea
        && !await db.Set<ShowingOfNeed>().AnyAsync(each => each.Participant == participant && each.Year == year);
}

internal sealed class SpecialCaseTables
    : IEntityTypeConfiguration<LoadStatus>,
        IEntityTypeConfiguration<MeteringElection>
{
    public void Configure(EntityTypeBuilder<LoadStatus> builder) =>
        builder.ToTable("load_statuses").HasKey(each => each.Participant);

    public void Configure(EntityTypeBuilder<MeteringElection> builder) =>
        builder.ToTable("metering_elections").HasKey(each => new { each.Participant, each.Year });
}
