using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Deliveries", 88)]
internal sealed class DeliveriesPage(DeliveryLog log) : SitePage
{
    [FromQuery]
    public string? Search { get; set; }

    [FromQuery]
    public DeliveryState? State { get; set; }

    public Paged<DeliveryEntry> Entries { get; private set; } = Paged<DeliveryEntry>.Empty;

    public Task<IActionResult> OnPostRetryAsync(string? id) =>
        ActAsync(async () =>
            $"{Show.Count(await log.RetryAsync(id, Actor), "delivery", "deliveries")} will be tried now."
        );

    protected override async Task LoadAsync() => Entries = await Paging.TakeAsync(log.List(State, Search));
}
