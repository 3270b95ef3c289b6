using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Public;

internal sealed class AwardedMarketsPage(Inventory inventory, PublicResults results) : SitePage
{
    /// <summary>Null where the operator does not publish awards.</summary>
    public Paged<PublishedMarket>? Markets { get; private set; }

    protected override async Task LoadAsync() =>
        Markets = await inventory.IsPublishedAsync() ? Paging.Take(await results.MarketsAsync()) : null;
}
