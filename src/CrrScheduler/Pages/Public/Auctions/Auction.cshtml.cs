using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public.Auctions;

internal sealed class AuctionPage(
    PublicResults results,
    AuctionPrices prices,
    Inventory inventory,
    OptionPrices options
) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    [FromQuery]
    public string? Location { get; set; }

    [FromQuery]
    public bool Limits { get; set; }

    [FromQuery]
    public bool Options { get; set; }

    public Paged<OptionPrice> OptionPrices { get; private set; } = null!;

    public PublishedMarket Published { get; private set; } = null!;

    public List<AuctionTotals> Totals { get; private set; } = [];

    public Paged<IGrouping<string, PostedPrice>> Prices { get; private set; } = null!;

    public Paged<(AuctionTotals Clearing, BindingLimit Limit)> Binding { get; private set; } = null!;

    public bool HasPublicAwards { get; private set; }

    public async Task<IActionResult> OnGetCsvAsync() =>
        await prices.ReportAsync(Market) is { } report ? Download.Csv($"{Market}-prices", report) : NotFound();

    public async Task<IActionResult> OnGetOptionsCsvAsync() =>
        Download.Csv(
            $"{Market}-option-prices",
            Operations.Markets.Prices.OptionPrices.TableOf(await options.OfAsync(Market))
        );

    protected override async Task LoadAsync()
    {
        Totals = await results.TotalsAsync(Market);
        Published = await results.PublicationAsync(Market);
        HasPublicAwards = await inventory.IsPublishedAsync();
        OptionPrices = Paging.Take(Options ? await options.OfAsync(Market) : []);
        Prices = Paging.Take(
            (await results.PricesAsync(Market))
                .Where(price => price.Location.Contains(Location?.Trim() ?? "", StringComparison.OrdinalIgnoreCase))
                .GroupBy(price => price.Location)
                .ToList()
        );
        Binding = Paging.Take(
            Totals
                .SelectMany(each =>
                    each.Binding.OrderByDescending(limit => limit.ShadowPrice).Select(limit => (each, limit))
                )
                .ToList()
        );
    }
}
