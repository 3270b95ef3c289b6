using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Public.Auctions;

[Menu("Auction results", 20)]
internal sealed class AuctionsPage(PublicResults results) : SitePage
{
    public Paged<PublishedMarket> Auctions { get; private set; } = Paged<PublishedMarket>.Empty;

    protected override async Task LoadAsync() => Auctions = Paging.Take(await results.AuctionsAsync());
}
