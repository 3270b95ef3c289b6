using CrrScheduler.Calendar;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

[Menu("Elections", 45)]
internal sealed class ElectionsPage(
    RenewalDesk renewals,
    MeteringDesk desk,
    Wheeling wheeling,
    VerifiedSources verified
) : SitePage
{
    [FromQuery(Name = "year")]
    public int? Asked { get; set; }

    /// <summary>A year's annual process runs in the year before.</summary>
    public int Year => Asked ?? Today.Year + 1;

    public Standing Standing { get; private set; } = null!;

    public IReadOnlyList<ExpiringPath> Expiring { get; private set; } = [];

    public bool CanRenew { get; private set; }

    public IReadOnlyList<WheelingAccount> Accounts { get; private set; } = [];

    public Paged<VerifiedSource> Sources { get; private set; } = Paged<VerifiedSource>.Empty;

    public Task<IActionResult> OnPostRenewAsync(
        string period,
        TimeOfUse tou,
        string source,
        string sink,
        RenewIn choice
    ) =>
        ActAsync(
            () =>
                renewals.ElectAsync(
                    new RenewalElection(Participant.Id, Files.Tables.Typed.Period("period", period), tou, source, sink),
                    choice,
                    Actor
                ),
            "Your election is saved."
        );

    public Task<IActionResult> OnPostMeterAsync(Metering metering) =>
        ActAsync(
            () => desk.ElectAsync(new MeteringElection(Participant.Id, Year, metering), Actor),
            "Your election is saved."
        );

    protected override async Task LoadAsync()
    {
        var id = Participant.Id;
        Standing = await desk.StandingAsync(id, Year);
        Expiring = await renewals.ExpiringAsync(id, Year);
        CanRenew = await renewals.IsOpenAsync(Year);
        Accounts = await wheeling.AccountsAsync(id);
        Sources = Paging.Take(await verified.AllAsync(id));
    }
}
