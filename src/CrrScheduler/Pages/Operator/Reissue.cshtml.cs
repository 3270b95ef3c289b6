using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class ReissuePage(ModelVersions versions, OutageReview outages, ModelReissues reissues) : SitePage
{
    private string Key => $"{RouteData.Values["process"]}/{RouteData.Values["version"]}";

    public Release Release { get; private set; } = null!;

    public bool MarketsClearOnIt => Release.Version == ReleasedModels.VersionWithOutages(Release.Process);

    public IReadOnlyList<ListedOutage> Outages { get; private set; } = [];

    public Task<IActionResult> OnPostAsync(string[] add, string[] remove, string reason) =>
        ActAsync(
            async () =>
            {
                var release = await FindAsync();
                var revision = await reissues.ReissueAsync(
                    release.Process,
                    release.Version,
                    new OutageChanges(add, remove),
                    Because(reason)
                );
                return $"Revision {revision} is released, and participants are told. Clearings that you held still need releasing.";
            },
            then: $"/operator/models/differences?after={Uri.EscapeDataString(Key)}"
        );

    protected override async Task LoadAsync()
    {
        Release = await FindAsync();
        if (MarketsClearOnIt && !Release.Process.IsAnnual && (await outages.FaultsAsync()).Count == 0)
            Outages = await outages.ListAsync(Release.Process);
    }

    private async Task<Release> FindAsync() =>
        (await versions.FindAsync(Key)).Release
        ?? throw new Market.BadInputException(Key, "a base model is not a release");
}
