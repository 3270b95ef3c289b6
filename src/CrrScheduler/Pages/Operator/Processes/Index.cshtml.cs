using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Edges.Starting;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator.Processes;

[Menu("Processes", 6)]
internal sealed class ProcessesPage(ProcessList processes, Readiness readiness) : SitePage
{
    public List<ListedProcess> Processes { get; private set; } = [];

    public ILookup<ProcessId, ReadinessCheck> Checks { get; private set; } = null!;

    public override bool IsLive => true;

    protected override async Task LoadAsync()
    {
        Processes = await processes.AllAsync();
        Checks = (await readiness.CheckAsync()).ToLookup(check => check.Step.Process);
    }
}
