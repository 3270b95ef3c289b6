using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Pages.Shared;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Public.Notices;

[Menu("Notices", 15)]
internal sealed class NoticesPage(Inbox inbox) : NoticeListPage
{
    public override Topic[] Offered => Topics.OfferedTo(role: null);

    protected override async Task LoadAsync() =>
        Notices = await Paging.TakeAsync(await inbox.ListAsync(userId: null, Topic));
}
