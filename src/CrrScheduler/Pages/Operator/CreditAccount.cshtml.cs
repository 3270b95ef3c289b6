using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class CreditAccountPage(CreditPositions book, CreditDesk desk) : SitePage
{
    [FromRoute]
    public string Id { get; set; } = "";

    public CreditReport Report { get; private set; } = null!;

    public Task<IActionResult> OnPostCollateralAsync(
        CollateralKind kind,
        decimal amount,
        string reference,
        string reason
    ) => ActAsync(() => desk.PostAsync(Id, kind, amount, reference, Because(reason)), "The collateral is recorded.");

    public Task<IActionResult> OnPostDefaultAsync(string reason) =>
        ActAsync(() => desk.DeclareDefaultAsync(Id, Because(reason)), "The default is declared.");

    public Task<IActionResult> OnPostCureAsync(string reason) =>
        ActAsync(() => desk.CureAsync(Id, Because(reason)), "The default is cured.");

    public Task<IActionResult> OnPostEndAsync(string reason) =>
        ActAsync(() => desk.EndAgreementAsync(Id, Because(reason)), "The agreement is ended.");

    protected override async Task LoadAsync() => Report = await book.ReportAsync(Id);
}
