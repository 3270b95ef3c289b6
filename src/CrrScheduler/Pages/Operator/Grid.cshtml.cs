using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Pages.Operator;

internal sealed class GridPage(ScheduleStatus board) : SitePage
{
    private static readonly Duration Past = Duration.FromDays(366);

    public ILookup<ProcessKind, ScheduledStep> ByKind { get; private set; } = null!;

    public override bool IsLive => true;

    protected override async Task LoadAsync() =>
        ByKind = (await board.DuringAsync(Now - Past, Now + Past + Past)).ToLookup(step => step.Process.Kind);
}
