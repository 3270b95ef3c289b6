using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

internal sealed class PortfoliosPage(
    OwnWindows windows,
    PortfolioDesk desk,
    PortfolioCheck check,
    OwnLimits limits,
    ClearedMarkets cleared
) : WindowPage(windows)
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    /// <summary>Of each name: what is submitted and the draft, or else its last version.</summary>
    public List<Portfolio> Portfolios { get; private set; } = [];

    public List<LimitInUse> Limits { get; private set; } = [];

    public bool IsPublished { get; private set; }

    public IActionResult OnGetTemplate() => Download.Of(OwnPortfolios.Template(Market));

    public Task<IActionResult> OnPostCheckAsync(string name, IFormFile? file) =>
        ActAsync(async () =>
        {
            var found = await check.CheckAsync(Market, Participant.Id, name.Trim(), file.Read());
            BadInputException.ThrowIfAny(found.Faults);
            return $"The file is valid, with {Show.Count(found.Orders, "order")}. It has not been submitted.";
        });

    public Task<IActionResult> OnPostDraftAsync(string name, IFormFile? file) =>
        TryAsync(async () =>
            Done(
                "The draft is saved.",
                PortfolioPage.AddressOf(await desk.DraftAsync(Market, Participant.Id, name, file.Read(), Actor))
            )
        );

    public Task<IActionResult> OnPostSubmitAsync(string name, IFormFile? file) =>
        TryAsync(async () =>
            Done(
                PortfolioPage.Submitted,
                PortfolioPage.AddressOf(await desk.SubmitAsync(Market, Participant.Id, name, file.Read(), Actor))
            )
        );

    protected override async Task LoadAsync()
    {
        await LoadWindowAsync(Market.Process, Market.WindowStep);
        Portfolios =
        [
            .. (await desk.HistoryAsync(Market, Participant.Id))
                .GroupBy(each => each.Name)
                .OrderBy(name => name.Key, StringComparer.Ordinal)
                .SelectMany(versions =>
                    versions
                        .Where(each => each.State is PortfolioState.Submitted or PortfolioState.Draft)
                        .DefaultIfEmpty(versions.First())
                ),
        ];
        Limits = await limits.OfAsync(Market, Participant.Id);
        IsPublished = await cleared.PublicationAsync(Market) is not null;
    }
}
