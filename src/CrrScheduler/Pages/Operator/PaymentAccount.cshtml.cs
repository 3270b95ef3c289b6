using CrrScheduler.Market.Money;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class PaymentAccountPage(PaymentDesk desk) : SitePage
{
    [FromRoute(Name = "holder")]
    public string Holder { get; set; } = "";

    public HolderBalance Balance { get; private set; } = null!;

    public IReadOnlyList<AccountLine> Lines { get; private set; } = [];

    public Task<IActionResult> OnPostRecordAsync(
        PaymentDirection direction,
        decimal amount,
        string reference,
        string? month,
        string reason
    ) =>
        ActAsync(() =>
            desk.RecordAsync(
                new Remittance(Holder, direction, amount, PaymentDesk.MonthNamed(month)),
                reference,
                Because(reason)
            )
        );

    public Task<IActionResult> OnPostReverseAsync(string payment, string why) =>
        ActAsync(() => desk.ReverseAsync(Holder, payment, Because(why)));

    protected override async Task LoadAsync()
    {
        Balance = await desk.BalanceAsync(Holder);
        Lines = await desk.LinesAsync(Holder);
    }
}
