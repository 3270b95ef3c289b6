using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public.Notices;

/// <summary>
/// A mail program's one-click POST (RFC 8058) has no cookie and takes no redirect. The link's token is the proof.
/// </summary>
[IgnoreAntiforgeryToken]
internal sealed class UnsubscribePage(MailingList list) : SitePage
{
    public bool Stopped { get; private set; }

    public Task<IActionResult> OnPostAsync(string token) =>
        TryAsync(async () =>
        {
            await list.UnsubscribeAsync(token);
            Stopped = true;
            return Page();
        });
}
