using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

[Menu("Calendar", 10)]
internal sealed class PublicCalendarPage(MarketEvents events) : SitePage
{
    [FromQuery]
    public ProcessId? Process { get; set; }

    public IReadOnlyList<MarketEvent> Events { get; private set; } = [];

    public List<ProcessId> Processes { get; private set; } = [];

    protected override async Task LoadAsync()
    {
        var all = await events.AllAsync();
        Events = all.FindAll(each => Process is null ? !each.IsPast : each.Process == Process);
        Processes =
        [
            .. all.Select(each => each.Process)
                .Distinct()
                .Where(process => process.Term.End >= Today.PlusMonths(-3) || process == Process),
        ];
    }
}
