using System.Text.RegularExpressions;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Audit;

public static partial class AuditSearch
{
    /// <summary>The entries that hold every one of the words, in any case, the newest first.</summary>
    public static IQueryable<AuditEntry> SearchAudit(this CrrDb db, string? words) => (words ?? "")
        .Split([' ', '\0'], StringSplitOptions.RemoveEmptyEntries)
        .Select(word => $"%{Wildcards().Replace(word, @"\$0")}%")
        .Aggregate(db.Set<AuditEntry>().AsNoTracking(), (entries, pattern) => entries.Where(entry =>
            EF.Functions.ILike(entry.Actor + " " + entry.Action + " " + entry.Subject + " " + entry.Detail, pattern, @"\")))
        .OrderByDescending(entry => entry.Id);

    [GeneratedRegex(@"[%_\\]")]
    private static partial Regex Wildcards();
}
