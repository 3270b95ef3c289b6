using CrrScheduler.Calendar;
using CrrScheduler.Market;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Holders;

internal sealed class MarginsPage(PostedMargins margins) : SitePage
{
    [FromQuery]
    public string? Period { get; set; }

    [FromQuery]
    public TimeOfUse Tou { get; set; }

    [FromQuery]
    public string? Source { get; set; }

    [FromQuery]
    public string? Sink { get; set; }

    public string ChosenPeriod =>
        Period ?? MarketPeriod.Month(Today.PlusMonths(1).Year, Today.PlusMonths(1).Month).ToString();

    public MarginPosting? Posting { get; private set; }

    public Paged<PathMargin> Margins { get; private set; } = Paged<PathMargin>.Empty;

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv(
            $"margins-{ChosenPeriod}-{Tou}",
            PathMargin.Table(await margins.ListAsync(ChosenPeriod, Tou, Source, Sink))
        );

    protected override async Task LoadAsync()
    {
        try
        {
            if ((Posting = await margins.CurrentAsync()) is not null)
                Margins = Paging.Take(await margins.ListAsync(ChosenPeriod, Tou, Source, Sink));
        }
        catch (BadInputException mistyped)
        {
            Faults = mistyped.Faults;
        }
    }
}
