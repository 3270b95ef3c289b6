using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public.Notices;

internal sealed class JoinPage(MailingList list) : SitePage
{
    public Task<IActionResult> OnPostAsync(string address, Topic[] topics) =>
        ActAsync(
            () => list.JoinAsync(address, topics, HttpContext.Connection.RemoteIpAddress),
            "Look in your mail for a link to confirm. Nothing changes until you follow it.",
            then: "/notices"
        );
}
