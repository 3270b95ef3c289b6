using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Eligibility;

[Menu("Eligibility", 35)]
internal sealed class SpecialCasesPage(LoadStatuses special, Wheeling wheeling, Roster roster) : SitePage
{
    public IReadOnlyList<string> Lses { get; private set; } = [];

    public IReadOnlyList<LoadStatus> Statuses { get; private set; } = [];

    public IReadOnlyList<WheelingAccount> Accounts { get; private set; } = [];

    public Task<IActionResult> OnPostStatusAsync(
        string lse,
        LoadKind kind,
        string interties,
        bool hydro,
        string reason
    ) =>
        ActAsync(
            () =>
                special.SetStatusAsync(
                    new LoadStatus(
                        lse,
                        kind,
                        interties.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
                        hydro
                    ),
                    Because(reason)
                ),
            "The status is saved."
        );

    public Task<IActionResult> OnPostShowingAsync(
        string lse,
        int year,
        string evidence,
        decimal charge,
        decimal prepaid
    ) =>
        ActAsync(
            () => wheeling.RecordShowingAsync(new ShowingOfNeed(lse, year, evidence, charge, prepaid), Actor),
            "The showing is recorded."
        );

    protected override async Task LoadAsync()
    {
        Lses = [.. (await roster.AllAsync()).Where(each => each.Kind == ParticipantKind.Lse).Select(each => each.Id)];
        Statuses = await special.AllAsync();
        Accounts = await wheeling.AccountsAsync();
    }
}
