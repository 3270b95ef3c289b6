using CrrScheduler.Simulation.Demonstration;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

/// <summary>Spares the demo's visitor the editing of its bad outage file.</summary>
internal sealed class MendedOutagesPage(Demo? demo = null) : SitePage
{
    public async Task<IActionResult> OnGetAsync() =>
        demo is { IsReady: true } ? Download.Of(await demo.MendedOutagesAsync()) : NotFound();
}
