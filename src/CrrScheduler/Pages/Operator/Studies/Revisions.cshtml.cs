using CrrScheduler.Api;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Studies;

internal sealed class RevisionsPage(Revisions revisions, CorrectionDesk desk) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    public List<Revision> Revisions { get; private set; } = [];

    public async Task<IActionResult> OnGetCaseAsync(int revision, string slot) =>
        Download.Zip($"{Market}-{slot}-r{revision}", await revisions.FilesAsync(Market, revision, slot));

    public Task<IActionResult> OnPostAsync(string? slot, IFormFileCollection upload, bool reissued, string? reason) =>
        TryAsync(async () =>
        {
            var corrected =
                upload.Count == 0 ? [] : StudyRoutes.Corrected(slot ?? "", upload.Select(file => file.Read()));
            return Done(
                "The correction is being worked out.",
                $"/study/{(await desk.RequestAsync(Market, corrected, reissued, Because(reason))).Id}"
            );
        });

    protected override async Task LoadAsync() => Revisions = await revisions.OfAsync(Market);
}
