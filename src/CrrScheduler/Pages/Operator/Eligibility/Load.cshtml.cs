using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Eligibility;

internal sealed class ProcessLoadPage(
    CrrDb db,
    AwaitedLoad awaited,
    LoadDesk desk,
    TierLimits limits,
    ScheduleStatus board,
    StepRequirements requirements
) : SitePage
{
    public ProcessId Id => ProcessRoute.Of(this);

    public List<(string Lse, LoadSubmission? Load, IReadOnlyList<TierLimit> Eligible)> Lses { get; } = [];

    public ScheduledStep Eligibility { get; private set; } = null!;

    public ScheduledStep? Window { get; private set; }

    public bool IsFixed { get; private set; }

    public Task<IActionResult> OnPostAsync(string lse, List<IFormFile> files, string reason) =>
        ActAsync(async () =>
        {
            await desk.EnterAsync(Id, lse, [.. files.DefaultIfEmpty().Select(Uploads.Read)], Because(reason));
            await requirements.ReleaseSuppliedAsync();
            return $"The load of {lse} is entered, and counts in its eligible quantities.";
        });

    protected override async Task LoadAsync()
    {
        var steps = await board.StepsAsync(Id);
        Eligibility = steps.FirstOrDefault(step => step.Name == Steps.Eligibility)
            ?? throw new BadInputException(FaultCodes.NotFound, Id.Title, "no eligibility step is planned for it");
        Window = steps.FirstOrDefault(step => step.Name == LoadDesk.WindowOf(Id));
        IsFixed = await db.HasOpenedTierAsync(Id);
        foreach (var lse in await awaited.ExpectedAsync(Id))
            Lses.Add((lse.Id, await desk.LatestAsync(Id, lse.Id), await limits.EligibleAsync(Id, lse.Id)));
    }
}
