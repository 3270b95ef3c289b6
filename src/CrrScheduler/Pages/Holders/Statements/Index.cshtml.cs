using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Holders.Statements;

[Menu("Statements", 50)]
internal sealed class StatementsPage(StatementStore statements) : SitePage
{
    public Paged<Statement> Statements { get; private set; } = Paged<Statement>.Empty;

    protected override async Task LoadAsync() =>
        Statements = Paging.Take(await statements.ListAsync(Caller.IsOperator ? null : Caller.ParticipantId));
}
