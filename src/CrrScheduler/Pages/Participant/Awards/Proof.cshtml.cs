using CrrScheduler.Clearing.Verification;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant.Awards;

internal sealed class ProofPage(OwnProofs proofs, PublicResults results) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    public PublishedMarket Published { get; private set; } = null!;

    public List<CheckedProof> Clearings { get; private set; } = [];

    public static string Statement(ProofClaim claim) =>
        claim switch
        {
            ProofClaim.Feasible => "All awards together fit the grid, after every contingency too",
            ProofClaim.LimitsFull => "Every limit that has a shadow price is really full",
            ProofClaim.Prices => "Every price follows from those shadow prices",
            _ => "Each of your orders got what it asks for at those prices",
        };

    public async Task<IActionResult> OnGetZipAsync() =>
        Download.Zipped(await proofs.TakeAsync(Market, Participant.Id, Actor));

    protected override async Task LoadAsync()
    {
        Published = await results.PublicationAsync(Market);
        Clearings = await proofs.CheckAsync(Market, Participant.Id);
    }
}
