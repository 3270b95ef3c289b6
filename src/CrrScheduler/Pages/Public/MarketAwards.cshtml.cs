using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

internal sealed class MarketAwardsPage(Inventory inventory, PublicResults results) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    [FromQuery]
    public string? Holder { get; set; }

    public PublishedMarket Published { get; private set; } = null!;

    /// <summary>Everyone's. Null where the operator does not publish them.</summary>
    public List<PublicAward>? All { get; private set; }

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv($"{Market}-results", Inventory.TableOf(await inventory.AwardsAsync(Market, Holder)));

    protected override async Task LoadAsync()
    {
        Published = await results.PublicationAsync(Market);
        All = await inventory.IsPublishedAsync() ? await inventory.AwardsAsync(Market) : null;
    }
}
