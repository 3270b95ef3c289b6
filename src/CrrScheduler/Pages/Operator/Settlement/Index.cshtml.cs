using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator.Settlement;

[Menu("Settlement", 71)]
internal sealed class BalancingPage(StatementStore statements, CrrDb db) : SitePage
{
    public IReadOnlyList<SettledMonth> Months { get; private set; } = [];

    public IReadOnlyList<Step> Pending { get; private set; } = [];

    protected override async Task LoadAsync()
    {
        Months = await statements.MonthsAsync();
        Pending = [.. (await PendingSteps.ReadAsync(db)).Steps.Where(step => step.Name == Steps.Settlement)];
    }
}
