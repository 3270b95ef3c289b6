using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Credit", 60)]
internal sealed class HoldersCreditPage(CreditPositions book, PostedMargins margins) : SitePage
{
    public Paged<CreditStanding> Standings { get; private set; } = Paged<CreditStanding>.Empty;

    public bool HasMargins { get; private set; }

    public Task<IActionResult> OnPostMarginsAsync(string reason) =>
        ActAsync(async () => (await margins.PostAsync(Because(reason))).Summary);

    protected override async Task LoadAsync()
    {
        Standings = Paging.Take(await book.StandingsAsync());
        HasMargins = await margins.CurrentAsync() is not null;
    }
}
