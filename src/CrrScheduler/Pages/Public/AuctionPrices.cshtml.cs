using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Public;

[Menu("Auction prices", 60)]
internal sealed class AuctionPricesPage(AuctionPrices prices) : SitePage
{
    public IReadOnlyList<MarketName> Auctions { get; private set; } = [];

    protected override async Task LoadAsync() => Auctions = await prices.PublishedAsync();
}
