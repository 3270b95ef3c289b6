using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

[Menu("Results", 10)]
internal sealed class ResultsPage(MarketReports reports) : SitePage
{
    public Paged<MarketStanding> Markets { get; private set; } = Paged<MarketStanding>.Empty;

    public static string Address(MarketName market) => $"/operator/results/{market}";

    public override bool IsLive => true;

    protected override async Task LoadAsync() => Markets = Paging.Take(await reports.AllAsync());
}
