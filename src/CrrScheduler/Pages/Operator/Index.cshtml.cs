using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

[Menu("Today", 0)]
internal sealed class TodayPage(
    ScheduleStatus board,
    MarketInputs inputs,
    OutageReview outages,
    Roster roster,
    LedgerAudit audit,
    StaleMarks marks
) : SitePage
{
    public const int MostUpcoming = 10;

    public Today Board { get; private set; } = null!;

    public Dictionary<string, int?> Submitters { get; } = [];

    public bool LacksModel { get; private set; }

    public bool LacksParticipants { get; private set; }

    public bool OutagesAreFaulty { get; private set; }

    /// <summary>Once a step has failed on the file, that step says it.</summary>
    public bool WarnsOfOutages =>
        OutagesAreFaulty && !Board.Stuck.Any(step => step is { State: StepState.Failed, ReadsOutages: true });

    public bool ApprovesItself { get; private set; }

    public AuditResult? Audit { get; private set; }

    public List<StaleMark> Stale { get; private set; } = [];

    public int Wanting =>
        Stale.Count
        + Board.Stuck.Count
        + Board.ToReview.Count
        + new[] { LacksModel, LacksParticipants, WarnsOfOutages, Audit is { Passed: false } }.Count(yes => yes);

    /// <summary>The one thing that most likely moves a stuck step on.</summary>
    public (string Label, string Address) Remedy(ScheduledStep step) =>
        step.Foremost switch
        {
            { State: StepState.Failed } when step.ReadsOutages && OutagesAreFaulty => (
                "Replace the outage file",
                step.Address
            ),
            { State: StepState.Failed } => ("Inspect and rerun", step.Address),
            { Hold: HoldKind.ShortWindow } => ("Give the time back", step.MoveAddress),
            { Hold: HoldKind.Breach } when step.Market is not null => ("See the findings", step.ReviewAddress),
            { Hold: HoldKind.Task } => ("Tick it off", step.Address),
            { Hold: HoldKind.Operator } => ("Release", step.Address),
            _ => ("Decide", step.Address),
        };

    protected override async Task LoadAsync()
    {
        Board = await board.TodayAsync();
        Audit = await audit.LastAsync();
        Stale = await marks.AllAsync();
        LacksModel = await inputs.CurrentAsync(InputKind.NetworkModel) is null;
        LacksParticipants = (await roster.AllAsync()).Count == 0;
        OutagesAreFaulty = (await outages.FaultsAsync()).Count > 0;
        ApprovesItself = (await inputs.SettingsAsync()).AutomaticApproval;
        foreach (var window in Board.Open)
            Submitters[window.Key] = (await board.SubmittersAsync(window))?.Count;
    }
}
