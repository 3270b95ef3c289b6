using CrrScheduler.Files;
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
    ClearedMarkets cleared,
    VersionGuard guard
) : WindowPage(windows)
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    /// <summary>Of each name: what is submitted and the draft, or else its last version.</summary>
    public List<Portfolio> Portfolios { get; private set; } = [];

    public List<LimitInUse> Limits { get; private set; } = [];

    public bool IsPublished { get; private set; }

    /// <summary>The file that has just passed its checks, which the page offers to submit.</summary>
    public ValidatedFile? Validated { get; private set; }

    public List<string> Warnings =>
        PortfolioNames.Warnings(
            Portfolios
                .Where(each => each.State is PortfolioState.Submitted or PortfolioState.Draft)
                .Select(each => each.Name)
        );

    public IActionResult OnGetTemplate() => Download.Of(OwnPortfolios.Template(Market));

    public Task<IActionResult> OnPostCheckAsync(string name, IFormFile? file) =>
        TryAsync(async () =>
        {
            var upload = file.Read();
            var found = await check.CheckAsync(Market, Participant.Id, name.Trim(), upload);
            BadInputException.ThrowIfAny(found.Faults);
            Validated = new ValidatedFile(name.Trim(), upload.Name, found);
            return Page();
        });

    public Task<IActionResult> OnPostDraftAsync(string name, IFormFile? file) =>
        TryAsync(async () =>
            Done(
                "The draft is saved.",
                PortfolioPage.AddressOf(
                    await GuardAsync(name, () => desk.DraftAsync(Market, Participant.Id, name, Sent(file), Actor))
                )
            )
        );

    public Task<IActionResult> OnPostSubmitAsync(string name, IFormFile? file) =>
        TryAsync(async () =>
            Done(
                PortfolioPage.Submitted,
                PortfolioPage.AddressOf(
                    await GuardAsync(name, () => desk.SubmitAsync(Market, Participant.Id, name, Sent(file), Actor))
                )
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
        IsPublished = (await cleared.PublishedAsync(Market)).Count > 0;
    }

    private Task<Portfolio> GuardAsync(string name, Func<Task<Portfolio>> change) =>
        guard.PortfolioAsync(Market, Participant.Id, name, SeenVersions.In(Request, name), change);

    private InputFile Sent(IFormFile? upload) =>
        Request.Form["validated"] is [{ } carried] ? CarriedFile.Unpack("the validated file", carried) : upload.Read();
}

/// <param name="Name">The portfolio that it would become.</param>
internal sealed record ValidatedFile(string Name, string FileName, CheckedPortfolio Found);
