using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant.Awards;

internal sealed class AwardsPage(OwnAwards awards, PublicResults results, StationNames stations) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    [FromQuery]
    public bool Cut { get; set; }

    public PublishedMarket Published { get; private set; } = null!;

    public List<OrderOutcome> All { get; private set; } = [];

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv($"{Market}-awards", OwnAwards.TableOf(await awards.OfAsync(Market, Participant.Id)));

    public async Task<IActionResult> OnGetCutsAsync() =>
        Download.Csv(
            $"{Market}-cuts",
            OwnAwards.TableOf(await awards.CutsAsync(Market, Participant.Id), await stations.OfAsync(Market.Process))
        );

    protected override async Task LoadAsync()
    {
        Published = await results.PublicationAsync(Market);
        All = await awards.OfAsync(Market, Participant.Id);
    }
}
