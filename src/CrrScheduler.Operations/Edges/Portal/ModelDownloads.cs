using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>
/// Released network models. Any participant sees that they exist; the files go only to those who signed the NDA.
/// </summary>
internal sealed class ModelDownloads(
    CrrDb db,
    FileStore files,
    Roster roster,
    ReleasedModels released,
    CrrLedger ledger,
    MarketInputs inputs,
    AuditLog audit
)
{
    /// <summary>The latest revision of each, the newest first.</summary>
    public async Task<List<Release>> AllAsync() =>
        [
            .. (await db.Set<Release>().AsNoTracking().ToListAsync())
                .OrderByDescending(each => (each.At, each.Revision))
                .ThenByDescending(each => each.Version, StringComparer.Ordinal)
                .ThenBy(each => (each.Period.Number, each.Tou))
                .DistinctBy(each => (each.Process, each.Version, each.Period, each.Tou)),
        ];

    /// <summary>The release, with the CRRs that are fixed in its period. The audit log records who took it.</summary>
    /// <param name="current">The CRRs as they stand now, and not as they stood when it was released.</param>
    public async Task<(string Name, FileSet Files)> TakeAsync(
        ProcessId process,
        string version,
        MarketPeriod period,
        TimeOfUse tou,
        string participant,
        string actor,
        bool current = false
    )
    {
        if (!(await roster.GetAsync(participant)).SignedNda)
            throw new BadInputException(
                FaultCodes.NdaRequired,
                participant,
                "network models go only to those who signed the non-disclosure agreement"
            );
        var release = await released.FindAsync(process, version, period, tou);
        var name = $"{release.Version}-{MarketTime.Slot(period, tou)}-r{release.Revision}";
        audit.Record(actor, "download-model", $"{process}/{version}", $"{participant}: {name}");
        await db.SaveChangesAsync();
        var model = await files.FolderAsync(release.Folder);
        return (name, new FileSet([.. model.Files, await FixedAsync(release, current ? null : release.At)]));
    }

    /// <summary>The ledger only grows, so what it held at a release reads the same ever after.</summary>
    private async Task<InputFile> FixedAsync(Release release, Instant? asOf)
    {
        var hours = (await inputs.CalendarAsync()).HoursOf(release.Period, release.Tou);
        var term = hours.Term;
        var crrs = await CrrLedger.CrrsAsync(
            ledger.NotEndedBefore(term.Start, asOf).Where(crr => crr.FirstDay <= term.End)
        );
        return CaseFiles.WriteFixed(FixedCrrs.For(crrs, hours).Renumbered());
    }
}
