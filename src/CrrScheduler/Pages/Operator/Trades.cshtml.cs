using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

[Menu("Trades", 61)]
internal sealed class AllTradesPage(TradeDesk desk) : SitePage
{
    public Paged<Trade> Trades { get; private set; } = Paged<Trade>.Empty;

    protected override async Task LoadAsync() => Trades = Paging.Take(await desk.ListAsync(participant: null));
}
