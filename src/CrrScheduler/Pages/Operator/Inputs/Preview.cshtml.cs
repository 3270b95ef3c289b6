using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Inputs;

internal sealed class PreviewPage(InputDesk desk, InputDrafts drafts) : SitePage
{
    [FromRoute]
    public string Draft { get; set; } = "";

    public InputProposal Proposal { get; private set; } = null!;

    /// <summary>Null where it can no longer be made.</summary>
    public InputChange? Change { get; private set; }

    public Task<IActionResult> OnPostAsync(string token, string reason, bool force) =>
        TryAsync(async () =>
        {
            var request = new InputRequest(Actor, Because(reason).Reason, Force: force, Token: token);
            var change = await desk.ChangeAsync(() => drafts.GetAsync(Draft), request);
            return Done(
                change.Summary,
                change.State == InputChangeState.AwaitsSecondPerson
                    ? "/operator/approvals"
                    : InputPage.HomeOf(change.Input)
            );
        });

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv(
            "differences",
            InputDifference.TableOf((await desk.PreviewAsync(await drafts.GetAsync(Draft))).Differences)
        );

    protected override async Task LoadAsync()
    {
        Proposal = await drafts.GetAsync(Draft);
        try
        {
            Change = await desk.PreviewAsync(Proposal);
        }
        catch (BadInputException refusal)
        {
            Faults = refusal.Faults;
        }
    }
}
