using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>
/// Released network models. Any participant sees that they exist; the files go only to those who signed the NDA.
/// </summary>
internal sealed class ModelDownloads(CrrDb db, FileStore files, Roster roster, ReleasedModels released, AuditLog audit)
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

    /// <summary>The audit log records who took it.</summary>
    public async Task<(string Name, FileSet Files)> TakeAsync(
        ProcessId process,
        string version,
        MarketPeriod period,
        TimeOfUse tou,
        string participant,
        string actor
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
        return (name, await files.FolderAsync(release.Folder));
    }
}
