using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Audit log", 89)]
internal sealed class AuditPage(CrrDb db) : SitePage
{
    [FromQuery]
    public string? Search { get; set; }

    public Paged<AuditEntry> Entries { get; private set; } = Paged<AuditEntry>.Empty;

    protected override async Task LoadAsync() => Entries = await Paging.TakeAsync(db.SearchAudit(Search));
}
