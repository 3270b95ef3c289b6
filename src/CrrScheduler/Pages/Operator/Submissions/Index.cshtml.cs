using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Workflow.Windows;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace CrrScheduler.Pages.Operator.Submissions;

[Menu("Submissions", 8)]
internal sealed class SubmissionsPage(MarketWindows windows, WindowSubmissions submissions) : SitePage
{
    private static readonly Duration Near = Duration.FromDays(45);

    [FromQuery(Name = "window")]
    public string? Wanted { get; set; }

    public Window? Window { get; private set; }

    /// <summary>Those of the weeks around today.</summary>
    public List<Window> Windows { get; private set; } = [];

    public List<Submitter> Submitters { get; private set; } = [];

    public string StateOf(Window window) =>
        window.IsCancelled ? "cancelled"
        : window.IsOpenAt(Now) ? "open"
        : window.HasOpened ? "closed"
        : "to come";

    public async Task<IActionResult> OnGetCsvAsync()
    {
        await LoadAsync();
        return Download.Csv("submissions", Submitter.TableOf(Submitters, Calendar));
    }

    protected override async Task LoadAsync()
    {
        var all = await windows.AllAsync();
        Window = Wanted is null
            ? all.Where(each => each.IsOpenAt(Now)).MinBy(each => each.Closes)
                ?? all.Find(each => !each.HasOpened)
                ?? all.LastOrDefault()
            : await submissions.WindowAsync(Wanted);
        Windows = all.FindAll(each => each.Key == Window?.Key || (each.Closes > Now - Near && each.Opens < Now + Near));
        Submitters = Window is null ? [] : await submissions.OfAsync(Window);
    }
}
