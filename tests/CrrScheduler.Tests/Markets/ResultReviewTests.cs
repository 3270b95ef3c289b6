using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Markets;

[Trait("Category", "Quick")]
public sealed class ResultReviewTests
{
    private const string Results = "2027-03/tier-1-results";
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);

    [Fact]
    public async Task Results_wait_for_approval_and_a_rejection_clears_them_again()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        await market.UseAsync((MarketInputs inputs) => inputs.SetSettingsAsync(new OperatingSettings(), "operator"));

        Assert.Equal(HoldKind.Approval, (await market.RunToAsync(Results)).Hold);
        await market.UseAsync((ResultReview review) => review.RejectAsync(Tier1, Decision));
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((ResultReview review) => review.ApproveAsync(Tier1, Decision))
        );
        await ReleaseAllAsync(market);

        Assert.Equal(HoldKind.Approval, (await market.StepAsync(Results)).Hold);
        Assert.Null(await PublicationAsync(market));
        await market.UseAsync((ResultReview review) => review.ApproveAsync(Tier1, Decision));
        await market.Time.SettleAsync();
        Assert.Equal("operator", (await PublicationAsync(market))?.ApprovedBy);
    }

    [Fact]
    public async Task Results_are_not_published_over_CRRs_that_were_issued_after_they_cleared()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        var right = Small(March).ExistingRights[0];
        var late = new Crr(
            "LATE",
            Crr.Iso,
            right.Source,
            right.Sink,
            new Mw(5000),
            Hedge.Obligation,
            TimeOfUse.On,
            March.Term,
            Origin.Etc
        );
        await market.IssueAsync(late);

        var failed = await market.RunToAsync(Results);

        Assert.Contains("the fixed CRRs changed", failed.Outcome, StringComparison.Ordinal);
        Assert.Null(await PublicationAsync(market));
    }

    private static Task<Publication?> PublicationAsync(TestMarket market) =>
        market.UseAsync((ClearedMarkets cleared) => cleared.PublicationAsync(Tier1));

    private static async Task ReleaseAllAsync(TestMarket market)
    {
        foreach (var held in (await market.Time.SettleAsync()).Stuck)
            await market.UseAsync((StepControl control) => control.ReleaseAsync(held.Id, Decision));
        await market.Time.SettleAsync();
    }
}
