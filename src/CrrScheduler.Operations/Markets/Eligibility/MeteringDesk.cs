using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>How an LSE's load is measured in one year.</summary>
/// <param name="Metering">Null for all but a metered subsystem.</param>
internal sealed record Standing(LoadStatus Status, Metering? Metering, bool CanElect);

/// <summary>Takes a metered subsystem's yearly election of gross or net load.</summary>
internal sealed class MeteringDesk(CrrDb db, Roster roster, LoadStatuses statuses, AuditLog audit)
{
    public async Task<Standing> StandingAsync(string participant, int year)
    {
        LoadStatuses.CheckYear(year);
        var status = await statuses.StatusAsync(participant);
        return status.Kind == LoadKind.MeteredSubsystem
            ? new(status, await statuses.MeteringAsync(participant, year), await CanElectAsync(participant, year))
            : new(status, null, CanElect: false);
    }

    public Task ElectAsync(MeteringElection election, string actor) =>
        db.WithParticipantLocksAsync([election.Participant], async () =>
        {
            var (id, year, metering) = election;
            await roster.HolderAsync(id);
            LoadStatuses.CheckYear(year);
            if ((await statuses.StatusAsync(id)).Kind != LoadKind.MeteredSubsystem)
                throw new BadInputException(
                    FaultCodes.WrongParticipantKind,
                    id,
                    "only a metered subsystem elects gross or net load"
                );
            if (!Enum.IsDefined(metering))
                throw new BadInputException(id, "expected gross or net");
            if (!await CanElectAsync(id, year))
                throw new BadInputException(
                    FaultCodes.TooLate,
                    id,
                    $"eligible quantities for {year} are already fixed on {Table.Text(await statuses.MeteringAsync(id, year))} load"
                );
            await db.Set<MeteringElection>()
                .Where(each => each.Participant == id && each.Year == year)
                .ExecuteDeleteAsync();
            db.Add(election);
            audit.Record(actor, "elect-metering", id, $"{year}: {Table.Text(metering)}");
        });

    /// <summary>
    /// An election holds for the whole year, so it is closed once any of the year's eligible quantities rests on it.
    /// </summary>
    private async Task<bool> CanElectAsync(string participant, int year) =>
        !(
            await db.Set<LimitSheet>()
                .Where(sheet => sheet.Participant == participant && sheet.Step == Steps.Eligibility)
                .Select(sheet => sheet.Process)
                .ToListAsync()
        ).Exists(process => process.Year == year);
}
