using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Ledger audit", 88)]
internal sealed class LedgerPage(LedgerAudit audit, AcceptedBreaches accepted, StaleMarks marks) : SitePage
{
    public AuditResult? Last { get; private set; }

    public List<StaleMark> Stale { get; private set; } = [];

    public Paged<AcceptedBreach> Accepted { get; private set; } = Paged<AcceptedBreach>.Empty;

    public static string Meaning(LedgerCheck check) =>
        check switch
        {
            LedgerCheck.Feasible => "No change added an overload.",
            LedgerCheck.Eligible => "Each LSE's awards are within its tier's limits.",
            LedgerCheck.Orderly => "Each award answers an order that the rules allow.",
            LedgerCheck.Covered => "Nobody sold or traded what it did not hold.",
            LedgerCheck.Standing => "Whoever gained a CRR was registered and not in default.",
            LedgerCheck.Secured => "Collateral covered each buyer, and stayed while it was needed.",
            LedgerCheck.Conserved => "Migrations, trades and handovers net to 0.",
            LedgerCheck.Balanced => "Each charge is right and billed once, and all money sums to 0.",
            _ => "The ledger is what was published, and no row has changed.",
        };

    public Task<IActionResult> OnPostRunAsync() =>
        ActAsync(async () =>
            (await audit.RunAsync(Actor)).Passed ? "The audit found no breach." : "The audit has finished."
        );

    public Task<IActionResult> OnPostAcceptAsync(string token, string reason) =>
        ActAsync(
            async () => new ActOutcome((await audit.AcceptAsync(token, Because(reason))).Token == token),
            "The breaches are accepted in your name."
        );

    public Task<IActionResult> OnPostDismissAsync(StaleKind kind, string subject, string reason) =>
        ActAsync(() => marks.DismissAsync(kind, subject, Because(reason)), "It stands as it is.");

    protected override async Task LoadAsync()
    {
        Last = await audit.LastAsync();
        Stale = await marks.AllAsync();
        Accepted = await Paging.TakeAsync(accepted.All);
    }
}
