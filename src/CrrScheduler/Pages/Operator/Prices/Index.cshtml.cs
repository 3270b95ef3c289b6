using CrrScheduler.Files;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Prices;

[Menu("Prices", 70)]
internal sealed class PricesPage(DayAheadPrices dayAhead, AuctionPrices auctions) : SitePage
{
    public IReadOnlyList<PriceCoverage> Months { get; private set; } = [];

    public Task<IActionResult> OnPostDayAheadAsync(List<IFormFile> files, string? correct) =>
        ActAsync(async () =>
        {
            var months = await dayAhead.AddAsync(Read(files), Actor, correct);
            var added = months.Sum(month => month.Added);
            var corrected = months.Sum(month => month.Corrected);
            return $"{Show.Count(added, "price")} added and {Show.Number(corrected)} corrected.";
        });

    public Task<IActionResult> OnPostAuctionAsync(List<IFormFile> files) =>
        ActAsync(async () =>
            $"{Show.Count((await auctions.ImportAsync(Read(files), Actor)).Count, "clearing")} imported."
        );

    protected override async Task LoadAsync() => Months = await dayAhead.CoverageAsync();

    private static IEnumerable<InputFile> Read(List<IFormFile> files) => files.DefaultIfEmpty().Select(Uploads.Read);
}
