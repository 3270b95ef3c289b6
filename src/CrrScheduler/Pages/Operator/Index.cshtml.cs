using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Edges.Starting;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

[Menu("Today", 0)]
internal sealed class TodayPage(
    ScheduleStatus board,
    Concerns concerns,
    LedgerAudit audit,
    SkippedProcesses skipped,
    MarketInputs inputs,
    MarketClock clock,
    WindowSubmissions submissions
) : SitePage
{
    public const int MostUpcoming = 10;

    public override bool IsLive => true;

    public Today Board { get; private set; } = null!;

    public List<Concern> Concerns { get; private set; } = [];

    public Dictionary<string, List<Submitter>> Submitters { get; } = [];

    public AuditResult? Audit { get; private set; }

    public List<ProcessId> Skipped { get; private set; } = [];

    public bool HasMarket { get; private set; }

    public static Tone ToneOf(Concern concern) =>
        concern.Urgency switch
        {
            Urgency.Now => Tone.Bad,
            Urgency.Soon => Tone.Warn,
            _ => Tone.Info,
        };

    protected override async Task LoadAsync()
    {
        Board = await board.TodayAsync();
        Concerns = await concerns.AllAsync(Board);
        Audit = await audit.LastAsync();
        HasMarket = await inputs.CurrentAsync(InputKind.NetworkModel) is not null;
        Skipped = clock.IsSimulated || !HasMarket ? [] : await skipped.AllAsync();
        foreach (var window in Board.Open)
            Submitters[window.Key] = await submissions.OfAsync(window);
    }
}
