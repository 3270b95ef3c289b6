using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

[Menu("Inventory", 25)]
internal sealed class InventoryPage(Inventory inventory) : SitePage
{
    public InventoryQuery Wanted => InventoryQuery.Of(Request.Query);

    /// <summary>Null where the operator does not publish it.</summary>
    public Paged<OutstandingCrr>? Found { get; private set; }

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv("inventory", await inventory.TableAsync(Wanted.Filter()));

    protected override async Task LoadAsync()
    {
        if (await inventory.IsPublishedAsync())
            Found = (await Paging.TakeAsync(await inventory.EntriesAsync(Wanted.Filter()))).Select(OutstandingCrr.Of);
    }
}
