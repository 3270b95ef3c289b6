using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Starting;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Processes;

internal sealed class TakeOnPage(LateProcesses late) : SitePage
{
    [FromQuery]
    public int? Pace { get; set; }

    public ProcessId Id => ProcessRoute.Of(this);

    public CatchUp? Plan { get; private set; }

    public Task<IActionResult> OnPostAsync(string reason) =>
        ActAsync(
            () => late.TakeOnAsync(Id, Pace, Because(reason)),
            $"{Id.Title} is planned, and its schedule is posted.",
            then: $"/operator/processes/{Id}"
        );

    protected override async Task LoadAsync()
    {
        var process = Id;
        try
        {
            Plan = await late.PreviewAsync(process, Pace);
        }
        catch (BadInputException refusal)
        {
            Faults = refusal.Faults;
        }
    }
}
