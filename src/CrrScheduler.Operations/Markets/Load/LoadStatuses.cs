using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.Load;

/// <summary>A metered subsystem's choice for a year's annual and monthly processes.</summary>
internal sealed record MeteringElection(string Participant, int Year, Metering Metering);

/// <summary>The LSEs whose load is measured in a way of its own: metered subsystems, those outside the area, and hydro.</summary>
internal sealed class LoadStatuses(CrrDb db, MarketInputs inputs, Roster roster, AuditLog audit)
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
        db.WithMarketLockAsync(async () =>
        {
            var id = status.Participant;
            var moved = await NodeReplacements.ReadAsync(db);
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

    /// <summary>Gross, until the subsystem elects otherwise for that year.</summary>
    internal async Task<Metering> MeteringAsync(string participant, int year) =>
        (
            await db.Set<MeteringElection>()
                .AsNoTracking()
                .SingleOrDefaultAsync(each => each.Participant == participant && each.Year == year)
        )?.Metering
        ?? Metering.Gross;

    internal static void CheckYear(int year)
    {
        if (!ProcessId.TryParse($"{year}", out _))
            throw new BadInputException("year", $"expected a year such as 2028, not {year}");
    }
}

internal sealed class LoadStatusTables
    : IEntityTypeConfiguration<LoadStatus>,
        IEntityTypeConfiguration<MeteringElection>
{
    public void Configure(EntityTypeBuilder<LoadStatus> builder) =>
        builder.ToTable("load_statuses").HasKey(each => each.Participant);

    public void Configure(EntityTypeBuilder<MeteringElection> builder) =>
        builder.ToTable("metering_elections").HasKey(each => new { each.Participant, each.Year });
}
