using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Pages.Account;

[Menu("Mail and webhooks", 20)]
internal sealed class SubscriptionsPage(MailChoices mail, Webhooks webhooks, DeliveryLog log) : SitePage
{
    public const string NewSecret = "webhook";

    public MailChoice Mail { get; private set; } = new("", []);

    public List<Webhook> Hooks { get; private set; } = [];

    public IReadOnlyList<DeliveryEntry> Latest { get; private set; } = [];

    public Task<IActionResult> OnPostMailAsync(string address, Topic[] topics, bool allWindows = false) =>
        ActAsync(() => mail.SetAsync(Caller.UserId, address, topics, allWindows), "Your choice is saved.");

    public Task<IActionResult> OnPostAddAsync(string url, Topic[] topics) =>
        ActAsync(
            async () => TempData[NewSecret] = (await webhooks.AddAsync(Caller.UserId, url, topics)).Secret,
            "The webhook is added."
        );

    public Task<IActionResult> OnPostTestAsync(string id) =>
        ActAsync(() => webhooks.TestAsync(Caller.UserId, id), "A test is on its way.");

    public Task<IActionResult> OnPostRemoveAsync(string id) =>
        ActAsync(() => webhooks.RemoveAsync(Caller.UserId, id), "The webhook is removed.");

    protected override async Task LoadAsync()
    {
        Mail = await mail.OfAsync(Caller.UserId);
        Hooks = await webhooks.ListAsync(Caller.UserId);
        Latest = await log.List(userId: Caller.UserId).Take(10).ToListAsync();
    }
}
