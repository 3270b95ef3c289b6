using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class LedgerRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        var ledger = api.Operator.MapGroup("/ledger");
        ledger
            .MapGet("", async (LedgerAudit audit, StaleMarks marks) =>
                new LedgerStatus(await audit.LastAsync(), await marks.AllAsync())
            )
            .WithSummary("The last audit of the ledger, and what is stale.");
        ledger
            .MapPost("/audit", (LedgerAudit audit, Caller caller) => audit.RunAsync(caller.Actor))
            .WithSummary("Audits the whole ledger now.");
        ledger
            .MapGet("/accepted-breaches", (AcceptedBreaches accepted, Paging paging) => paging.TakeAsync(accepted.All))
            .WithSummary("Every breach that was accepted, with who did and why.");
        ledger
            .MapPost("/accepted-breaches", (LedgerAudit audit, Caller caller, ReviewRoutes.Consent body) =>
                audit.AcceptAsync(body.Token, caller.Because(body.Reason))
            )
            .WithSummary("Accepts the breaches that an audit's token names, and audits again.");
        ledger
            .MapPost("/stale/dismiss", (StaleMarks marks, Caller caller, StaleDismissal body) =>
                marks.DismissAsync(body.Kind, body.Subject, caller.Because(body.Reason))
            )
            .WithSummary("Lets something that is stale stand as it is.");
    }

    /// <param name="Audit">Null before the first.</param>
    internal sealed record LedgerStatus(AuditResult? Audit, IReadOnlyList<StaleMark> Stale);

    internal sealed record StaleDismissal(StaleKind Kind, string Subject, string Reason);
}
