using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Second approvals", 12)]
internal sealed class ApprovalsPage(SecondPerson secondPerson) : SitePage
{
    public bool IsRequired { get; private set; }

    public List<Signature> Waiting { get; private set; } = [];

    public static string AddressOf(Signature first) =>
        first.Kind switch
        {
            ActKind.Results or ActKind.Override => $"/operator/results/{first.Subject}",
            ActKind.Correction => $"/study/{first.Subject}",
            ActKind.Cancellation => $"/operator/cancel/{first.Subject}",
            ActKind.Input => InputPage.PreviewAddress(first.Draft!),
            _ => "/operator/ledger",
        };

    public Task<IActionResult> OnPostAsync(ActKind kind, string subject, string reason) =>
        ActAsync(() => secondPerson.DeclineAsync(kind, subject, Because(reason)), "It is declined.");

    protected override async Task LoadAsync()
    {
        IsRequired = await secondPerson.IsRequiredAsync();
        Waiting = await secondPerson.WaitingAsync();
    }
}
