using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class CancelPage(
    MarketCancellations cancellations,
    Annulments annulments,
    ClearedMarkets cleared,
    SecondPerson secondPerson
) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    public CancellationPreview Preview { get; private set; } = null!;

    public Publication? Cancelled { get; private set; }

    /// <summary>What a first person wrote for participants, so that the second need not write it again.</summary>
    public string? ProposedReason { get; private set; }

    public Task<IActionResult> OnPostAsync(string token, string reason) =>
        ActAsync(
            () => cancellations.CancelAsync(Market, token, Because(reason)),
            "It is done, and participants are told."
        );

    public Task<IActionResult> OnPostAnnulAsync(string reason) =>
        TryAsync(async () => LocalRedirect($"/study/{(await annulments.RequestAsync(Market, Because(reason))).Id}"));

    protected override async Task LoadAsync()
    {
        Preview = await cancellations.PreviewAsync(Market);
        Cancelled = await cleared.PublicationAsync(Market);
        ProposedReason = (await secondPerson.WaitingAsync())
            .Find(each => each.Kind == ActKind.Cancellation && each.Subject == $"{Market}")
            ?.Reason;
    }
}
