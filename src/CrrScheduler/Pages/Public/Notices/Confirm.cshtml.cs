using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public.Notices;

/// <summary>Opening the link does nothing, because mail filters open every link.</summary>
internal sealed class ConfirmPage(MailingList list) : SitePage
{
    public Task<IActionResult> OnPostAsync(string token) =>
        ActAsync(() => list.ConfirmAsync(token), "Your address is confirmed.", then: "/notices");
}
