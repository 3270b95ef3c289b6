using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant;

[Menu("Windows", 0)]
internal sealed class WindowsPage(OwnWindows windows) : SitePage
{
    public List<OwnWindow> All { get; private set; } = [];

    public static string AddressOf(OwnWindow each) =>
        each.Market is { } market ? $"/participant/portfolios/{market}" : $"/participant/load/{each.Window.Process}";

    public static string Standing(OwnWindow each) =>
        each.SubmittedAt is null
            ? "Nothing submitted"
            : $"{(each.Market is null ? "Load" : Show.Count(each.Orders, "order"))} submitted";

    public override bool IsLive => true;

    protected override async Task LoadAsync() => All = await windows.OfAsync(Participant.Id);
}
