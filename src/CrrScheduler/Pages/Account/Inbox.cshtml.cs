using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Pages.Shared;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Pages.Account;

[Menu("Inbox", 10)]
internal sealed class InboxPage(Inbox inbox) : NoticeListPage
{
    [FromQuery]
    public bool Unread { get; set; }

    public int UnreadCount { get; private set; }

    public long? Newest { get; private set; }

    public override Topic[] Offered => Topics.OfferedTo(Caller.Role);

    public override string WhenEmpty => Unread ? "You have read everything here." : base.WhenEmpty;

    public Task<IActionResult> OnPostReadAsync(long number) =>
        ActAsync(() => inbox.MarkReadAsync(Caller.UserId, [number]), "Marked as read.");

    public Task<IActionResult> OnPostReadAllAsync(long newest) =>
        ActAsync(() => inbox.MarkAllReadAsync(Caller.UserId, newest), "All are marked as read.");

    protected override async Task LoadAsync()
    {
        Newest = (await (await inbox.ListAsync(Caller.UserId)).FirstOrDefaultAsync())?.Number;
        Notices = await Paging.TakeAsync(await inbox.ListAsync(Caller.UserId, Topic, Unread));
        UnreadCount = await inbox.UnreadAsync(Caller.UserId);
    }
}
