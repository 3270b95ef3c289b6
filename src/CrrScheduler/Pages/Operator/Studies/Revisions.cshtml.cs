using CrrScheduler.Api;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Corrections;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Studies;

internal sealed class RevisionsPage(Revisions revisions, CorrectionDesk desk) : SitePage
{
    public MarketName Market { get; private set; } = null!;

    public List<Revision> Revisions { get; private set; } = [];

    public async Task<IActionResult> OnGetCaseAsync(int revision, string slot) =>
        Download.Zip($"{Market}-{slot}-r{revision}", await revisions.FilesAsync(Market, revision, slot));

    public Task<IActionResult> OnPostAsync(string? slot, IFormFileCollection upload, bool reissued, string? reason) => TryAsync(async () =>
    {
        var corrected = upload.Count == 0 ? [] : StudyRoutes.Corrected(slot ?? "", upload.Select(file => file.Read()));
        return Done("The correction is being worked out.", $"/study/{(await desk.RequestAsync(Market, corrected, reissued, Because(reason))).Id}");
    });

    protected override async Task LoadAsync()
    {
        Market = MarketName.TryParse(RouteData.Values["market"] as string, out var market) ? market : throw new BadInputException("market", "there is no such market");
        Revisions = await revisions.OfAsync(Market);
    }
}
