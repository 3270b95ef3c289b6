using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Core.Audit;

internal static class AuditSearch
{
    /// <summary>The entries that hold every one of the words, in any case, the newest first.</summary>
    public static IQueryable<AuditEntry> SearchAudit(this CrrDb db, string? words) =>
        (words ?? "")
            .Split([' ', '\0'], StringSplitOptions.RemoveEmptyEntries)
            .Select(LikePattern.Containing)
            .Aggregate(db.Set<AuditEntry>().AsNoTracking(), (entries, pattern) =>
                entries.Where(entry =>
                    EF.Functions.ILike(
                        entry.Actor + " " + entry.Action + " " + entry.Subject + " " + entry.Detail,
                        pattern,
                        LikePattern.Escape
                    )
                )
            )
            .OrderByDescending(entry => entry.Id);
}
