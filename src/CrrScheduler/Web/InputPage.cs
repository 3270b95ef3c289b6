using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Web;

/// <summary>A page whose forms propose a change to an input. None of them changes it: they all lead to the preview.</summary>
internal abstract class InputPage : SitePage
{
    public static string VersionsAddress(InputKind kind) => $"/operator/inputs/{Table.Text(kind)}";

    public static string PreviewAddress(string draft) => $"/operator/inputs/preview/{draft}";

    /// <summary>The page on which the input is edited.</summary>
    public static string HomeOf(InputKind kind) =>
        kind switch
        {
            InputKind.Calendar => "/operator/calendar-file",
            InputKind.Rules or InputKind.Settings => "/operator/settings",
            InputKind.NetworkModel => "/operator/models",
            InputKind.Outages => "/operator/outages",
            InputKind.Participants => "/operator/participants",
            _ => VersionsAddress(kind),
        };

    /// <summary>What could never be put in force is refused here, beside the form that it came from.</summary>
    protected Task<IActionResult> PreviewAsync(Func<InputDesk, Task<InputProposal>> propose) =>
        TryAsync(async () =>
        {
            var desk = HttpContext.RequestServices.GetRequiredService<InputDesk>();
            var proposal = await propose(desk);
            await desk.PreviewAsync(proposal);
            return await ToPreviewAsync(proposal);
        });

    protected async Task<IActionResult> ToPreviewAsync(InputProposal proposal) =>
        LocalRedirect(
            PreviewAddress(await HttpContext.RequestServices.GetRequiredService<InputDrafts>().KeepAsync(proposal))
        );
}
