using CrrScheduler.Market.SetAsides;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

[Menu("Set-asides", 30)]
internal sealed class SetAsidesPage(PublicResults results) : SitePage
{
    public Paged<SetAside> All { get; private set; } = Paged<SetAside>.Empty;

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv("set-asides", PublicResults.TableOf(await results.SetAsidesAsync()));

    protected override async Task LoadAsync() => All = Paging.Take(await results.SetAsidesAsync());
}
