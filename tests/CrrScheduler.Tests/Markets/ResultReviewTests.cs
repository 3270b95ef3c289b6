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
    public async Task Results_that_an_import_makes_stale_cannot_be_approved_and_are_cleared_again_at_once()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        await market.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(
                    await inputs.SettingsAsync() with
                    {
                        AutomaticApproval = false,
                    },
                    Decision.Actor
                )
        );
        var right = Small(March).ExistingRights[0];
        var closed = market.Now;
        await market.IssueAsync(
            new Crr(
                "LATE",
                Crr.Iso,
                right.Source,
                right.Sink,
                new Mw(5000),
                Hedge.Obligation,
                TimeOfUse.On,
                March.Term,
                Origin.Etc
            )
        );

        var report = await market.UseAsync((MarketReports reports) => reports.OfAsync(Tier1));
        var refusal = await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((MarketReports reports) => reports.ApproveAsync(Tier1, report.Token, Decision))
        );
        await market.Time.SettleAsync();

        Assert.Equal(
            ("stale-results", "The fixed CRRs have changed since it cleared."),
            (refusal.Code.Name, report.Stale)
        );
        Assert.Equal(closed, market.Now);
        Assert.Equal($"{Tier1}", Assert.Single(await market.RowsAsync<StaleMark>()).Subject);
        var again = await market.UseAsync(
            async (ClearedMarkets cleared) => await cleared.CaseAsync((await cleared.RunsAsync(Tier1))[0])
        );
        Assert.Equal(new Mw(5000), Assert.Single(again.Fixed, row => row.Id == "LATE").Mw);

        await market.UseAsync((ResultReview review) => review.ApproveAsync(Tier1, Decision));
        Assert.Equal(StepState.Succeeded, (await market.RunToAsync(Results)).State);
        Assert.Empty(await market.RowsAsync<StaleMark>());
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
