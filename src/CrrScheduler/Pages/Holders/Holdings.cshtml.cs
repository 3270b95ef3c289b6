using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Holders;

[Menu("Holdings", 40)]
internal sealed class HoldingsPage(HoldingsRegister register) : SitePage
{
    public HoldingsQuery Wanted => HoldingsQuery.Of(Request.Query);

    public Paged<LedgerEntry> Found { get; private set; } = Paged<LedgerEntry>.Empty;

    public Publication? Publication { get; private set; }

    public string AddressOf(string cause) =>
        !Caller.IsOperator && MarketName.TryParse(cause, out var market)
            ? $"/participant/awards/{market}"
            : $"/holdings?cause={Uri.EscapeDataString(cause)}";

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv("holdings", await register.TableAsync(Wanted.For(Caller)));

    protected override async Task LoadAsync()
    {
        Found = await Paging.TakeAsync(await register.EntriesAsync(Wanted.For(Caller)));
        if (Wanted.Cause is not null && Found.Items is [var first, ..])
            Publication = await register.PublicationOfAsync(first);
    }
}
