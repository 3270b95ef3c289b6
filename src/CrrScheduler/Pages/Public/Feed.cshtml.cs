using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

internal sealed class FeedPage(CalendarFeed feed) : SitePage
{
    public async Task<IActionResult> OnGetAsync() => Content(await feed.WriteAsync(), "text/calendar; charset=utf-8");
}
