using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

[Menu("Network models", 70)]
internal sealed class ModelsPage(ModelDownloads models) : SitePage
{
    [FromQuery]
    public bool Current { get; set; }

    public Paged<IEnumerable<Release>> Releases { get; private set; } = null!;

    public async Task<IActionResult> OnGetZipAsync(
        ProcessId process,
        string version,
        MarketPeriod period,
        TimeOfUse tou
    )
    {
        var (name, files) = await models.TakeAsync(process, version, period, tou, Participant.Id, Actor, Current);
        return Download.Zip(name, files);
    }

    protected override async Task LoadAsync() =>
        Releases = Paging.Take<IEnumerable<Release>>([
            .. (await models.AllAsync()).GroupBy(each => (each.Process, each.Version)),
        ]);
}
