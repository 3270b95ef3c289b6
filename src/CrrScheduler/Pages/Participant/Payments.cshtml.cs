using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant;

[Menu("Payments", 51)]
internal sealed class PaymentsPage(PaymentDesk desk) : SitePage
{
    public HolderBalance Balance { get; private set; } = null!;

    public IReadOnlyList<AccountLine> Lines { get; private set; } = [];

    protected override async Task LoadAsync()
    {
        Balance = await desk.BalanceAsync(Participant.Id);
        Lines = await desk.LinesAsync(Participant.Id);
    }
}
