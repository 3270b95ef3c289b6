using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

[Menu("Limits", 10)]
internal sealed class LimitsPage(OwnLimits limits, MarketEvents events) : SitePage
{
    [FromRoute]
    public ProcessId? Process { get; set; }

    public List<ProcessId> Processes { get; private set; } = [];

    public List<LimitInUse> Limits { get; private set; } = [];

    public async Task<IActionResult> OnGetCsvAsync()
    {
        await LoadAsync();
        return Download.Csv($"limits-{Process}", OwnLimits.TableOf(Limits));
    }

    protected override async Task LoadAsync()
    {
        Processes =
        [
            .. (await events.AllAsync())
                .Where(each => each is { Step: Steps.Eligibility, IsPast: true })
                .Select(each => each.Process)
                .Reverse()
                .Take(13),
        ];
        Process ??= Processes is [var latest, ..] ? latest : null;
        Limits = Process is { } process ? await limits.OfAsync(process, Participant.Id) : [];
    }
}
