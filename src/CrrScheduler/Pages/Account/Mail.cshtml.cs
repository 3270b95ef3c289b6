using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Account;

[Menu("Simulated mail", 30, SimulatedOnly = true)]
internal sealed class MailPage(DeliveryLog log) : SitePage
{
    public Paged<SentMail> Mail { get; private set; } = Paged<SentMail>.Empty;

    protected override async Task LoadAsync() =>
        Mail = await Paging.TakeAsync(log.SimulatedMail(Caller.IsOperator ? null : Caller.UserId));
}
