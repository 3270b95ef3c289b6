using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Shared;

/// <summary>A page with the <c>_Notices</c> partial.</summary>
internal abstract class NoticeListPage : SitePage
{
    [FromQuery]
    public Topic? Topic { get; set; }

    public Paged<InboxItem> Notices { get; protected set; } = Paged<InboxItem>.Empty;

    public abstract Topic[] Offered { get; }

    public virtual string WhenEmpty =>
        Topic is null ? "There are no notices yet." : "There are no notices on this topic.";
}
