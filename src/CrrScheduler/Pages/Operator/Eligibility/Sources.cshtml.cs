using CrrScheduler.Files.Load;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Eligibility;

internal sealed class SourcesPage(VerifiedSources verified) : SitePage
{
    public Paged<VerifiedSource> Sources { get; private set; } = Paged<VerifiedSource>.Empty;

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv("verified-sources", VerifiedSourceFile.Table(await verified.AllAsync()));

    public Task<IActionResult> OnPostUploadAsync(IFormFile? file, string reason) =>
        ActAsync(async () =>
            $"{Show.Count(await verified.ReplaceAsync(file.Read(), Because(reason)), "source")} verified."
        );

    protected override async Task LoadAsync() => Sources = Paging.Take(await verified.AllAsync());
}
