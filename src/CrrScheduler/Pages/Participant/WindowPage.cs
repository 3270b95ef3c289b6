using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant;

/// <summary>A page on which a participant submits to one window: the model of the <c>_Window</c> partial.</summary>
internal abstract class WindowPage(OwnWindows windows) : SitePage
{
    public MarketEvent Window { get; private set; } = null!;

    public bool IsOpen => Window.State == EventState.Open;

    protected async Task LoadWindowAsync(ProcessId process, string step) =>
        Window = (await windows.OfAsync(Participant.Id))
            .Find(each => (each.Window.Process, each.Window.Step) == (process, step))
            ?.Window
            ?? throw new BadInputException(FaultCodes.NotFound, process.Title, "no such window is planned for you");
}
