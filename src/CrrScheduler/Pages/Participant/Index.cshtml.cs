using CrrScheduler.Operations.Windows;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant;

[Menu("Windows", 0)]
internal sealed class WindowsPage(MarketWindows windows) : SitePage
{
    public List<Window> Open { get; private set; } = [];

    protected override async Task LoadAsync() => Open = await windows.OpenAsync();
}
