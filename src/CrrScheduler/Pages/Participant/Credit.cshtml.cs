using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant;

[Menu("Credit", 60)]
internal sealed class CreditPage(CreditPositions book) : SitePage
{
    public CreditReport Report { get; private set; } = null!;

    protected override async Task LoadAsync() => Report = await book.ReportAsync(Participant.Id);
}
