using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant;

internal sealed class TradablePage(TradeLots lots) : SitePage
{
    public Paged<Lot> Lots { get; private set; } = Paged<Lot>.Empty;

    protected override async Task LoadAsync() => Lots = Paging.Take(await lots.TradableAsync(Participant.Id));
}
