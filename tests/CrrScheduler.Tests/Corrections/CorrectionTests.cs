using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Tests.GridChanges;
using CrrScheduler.Tests.Ledger;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Corrections;

public sealed class CorrectionTests
{
    private const string OnPeak = "2027_M03-on";
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);
    private static readonly MarketName Auction = new(March, Stage.Auction);

    [Fact]
    public async Task A_correction_clears_later_markets_again_and_leaves_the_old_revision_readable()
    {
        await using var market = await StartAtAsync("2027-03/auction-window/open");
        var early = await WithoutLseAsync(market, "LSE_01");
        Assert.Contains(
            "March 2027 auction is under way",
            (await RefusalAsync(market, early)).Message,
            StringComparison.Ordinal
        );

        await market.RunToAsync("2027-03/auction-results");
        Assert.Contains("issued since", (await RefusalAsync(market, early)).Message, StringComparison.Ordinal);
        var publishedAt = market.Now;
        var before = await HoldingsAsync(market);
        await market.JumpToAsync(publishedAt + Duration.FromHours(1));

        var study = await WithoutLseAsync(market, "LSE_01");
        Assert.Equal(before, await HoldingsAsync(market));
        Assert.Equal(
            MarketName.AllOf(March),
            study.Outcome.Clearings.Select(clearing => clearing.After.Market).Distinct()
        );
        await market.UseAsync((CorrectionPublisher desk) => desk.PublishAsync(study.Id, "operator"));

        var after = await HoldingsAsync(market);
        Assert.Contains(before, IsStruckOut);
        Assert.DoesNotContain(after, IsStruckOut);
        Assert.Equal(before.Where(crr => crr.Tou == TimeOfUse.Off), after.Where(crr => crr.Tou == TimeOfUse.Off));
        Assert.Equal(before, await HoldingsAsync(market, publishedAt));
        Assert.Contains(await market.RowsAsync<Notice>(), notice =>
            notice is { Topic: Topic.Corrections, Participant: "LSE_01" }
        );
        Assert.Contains("already published", (await RefusalAsync(market, study)).Message, StringComparison.Ordinal);

        // The corrected auction was cleared on the corrected tiers, and nobody sold what they no longer hold.
        var onPeak = after.FindAll(crr => crr.Tou == TimeOfUse.On);
        var auctioned = onPeak.ToLookup(crr => crr.Origin is Origin.Auction or Origin.Sale);
        Assert.Equal(auctioned[false].Sum(crr => crr.Mw), (await CaseAsync(market, Auction)).Fixed.Sum(crr => crr.Mw));
        Assert.All(
            onPeak.Where(crr => crr.Origin == Origin.Sale).GroupBy(sale => (sale.Holder, sale.Source, sale.Sink)),
            sales =>
                Assert.True(
                    sales.Sum(sale => sale.Mw)
                        <= auctioned[false]
                            .Where(crr => (crr.Holder, crr.Sink, crr.Source) == sales.Key)
                            .Sum(crr => crr.Mw)
                )
        );

        var revisions = await market.UseAsync((Revisions all) => all.OfAsync(Auction));
        Assert.Equal([2, 1], revisions.Select(revision => revision.Publication.Revision));
        foreach (var run in revisions.SelectMany(revision => revision.Clearings))
            Assert.True(
                await market.UseAsync((Revisions all) => all.ReplayAsync(run, CancellationToken.None))
                    is { IsSame: true, Published.Passed: true }
            );

        static bool IsStruckOut(Crr crr) =>
            crr is { Holder: "LSE_01", Tou: TimeOfUse.On } && crr.Id.StartsWith($"{Tier1}:", StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_correction_that_is_undone_gives_back_the_sales_that_it_cut()
    {
        await using var market = await StartAtAsync("2027-03/auction-results");
        var before = await HoldingsAsync(market);
        var original = await CaseAsync(market, Tier1);
        var sale = before.First(crr =>
            crr is { Origin: Origin.Sale, Tou: TimeOfUse.On }
            && original.Nominations.Any(each =>
                (each.Participant, each.Source, each.Sink) == (crr.Holder, crr.Sink, crr.Source)
            )
        );

        await PublishAsync(await WithoutLseAsync(market, sale.Holder));
        Assert.DoesNotContain(sale, await HoldingsAsync(market));
        await PublishAsync(
            await DoneAsync(
                market,
                await market.UseAsync(
                    (CorrectionDesk desk) =>
                        desk.RequestAsync(
                            Tier1,
                            new Dictionary<string, MarketCase> { [OnPeak] = original },
                            onReissuedModel: false,
                            Decision
                        )
                )
            )
        );

        Assert.Equal(before, await HoldingsAsync(market));

        Task PublishAsync(Study study) =>
            market.UseAsync((CorrectionPublisher desk) => desk.PublishAsync(study.Id, "operator"));
    }

    [Fact]
    public async Task A_correction_neither_awards_at_a_node_that_has_since_retired_nor_clears_on_its_grid()
    {
        await using var market = await StartAtAsync("2027-03/auction-window/close");
        var retired = TestGrid.Generators[0];
        var tie = TestGrid.Ties[0];
        await market.RetireAsync(retired, TestGrid.Generators[1], gridChanged: true);
        await market.RunToAsync("2027-03/grid-changes");

        var frozen = await CaseAsync(market, Auction);
        var corrected = frozen with
        {
            Bids = [.. frozen.Bids, Missed("OUT", retired, tie), Missed("BACK", tie, retired)],
        };
        var study = await DoneAsync(market, await RequestAsync(new() { [OnPeak] = corrected }, onReissuedModel: false));

        // The other awards now lean on the new one, and its relief goes when it moves.
        Assert.NotEmpty(study.Outcome.Findings);
        Assert.All(study.Outcome.Findings, finding =>
            Assert.EndsWith("after RETIREMENT_2027-03", finding.Subject, StringComparison.Ordinal)
        );
        await market.PublishAsync(study, "The overload is under 0.1 MW");
        var held = await market.HeldAsync();
        Assert.DoesNotContain(held, crr => crr.Source == retired || crr.Sink == retired);
        Assert.Equal("BACK", Assert.Single(study.Outcome.Clearings[0].After.Summary.Cuts).Order);
        Assert.Contains(study.Outcome.Revised, revised => revised.Cause == "RETIREMENT_2027-03");
        var refusal = await Assert.ThrowsAsync<BadInputException>(() => RequestAsync([], onReissuedModel: true));
        Assert.Contains($"the retirement of {retired}, which came later", refusal.Message, StringComparison.Ordinal);

        static Bid Missed(string id, string source, string sink) =>
            new(id, "LSE_01", Side.Buy, source, sink, [new(Mw.Zero, 50_000), new(Mw.Truncate(1), 50_000)]);

        Task<Study> RequestAsync(Dictionary<string, MarketCase> cases, bool onReissuedModel) =>
            market.UseAsync((CorrectionDesk desk) => desk.RequestAsync(Auction, cases, onReissuedModel, Decision));
    }

    [Fact]
    public async Task A_trial_has_no_one_elses_orders_and_a_what_if_publishes_nothing()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        var before = await HoldingsAsync(market);

        var trial = await DoneAsync(
            market,
            await market.UseAsync((Trials trials) => trials.RequestAsync(Tier1, "LSE_02", "main", "user"))
        );
        var whatIf = await DoneAsync(
            market,
            await market.UseAsync((WhatIfs whatIfs) => whatIfs.RequestAsync(Tier1, null, 0.5m, "operator"))
        );

        var tried = await market.UseAsync(
            (ClearedMarkets cleared) => cleared.CaseAsync(trial.Outcome.Clearings[0].After)
        );
        Assert.Equal(["LSE_02"], tried.Nominations.Select(nomination => nomination.Participant).Distinct());
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((StudyStore book) => book.GetAsync(trial.Id, "LSE_01"))
        );
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((StudyStore book) => book.GetAsync(whatIf.Id, "LSE_02"))
        );
        Assert.Equal(
            2,
            whatIf.Outcome.Clearings.Count(clearing =>
                clearing.After.Summary.Awarded < clearing.Before!.Summary.Awarded
            )
        );
        Assert.Contains("no such correction", (await RefusalAsync(market, whatIf)).Message, StringComparison.Ordinal);
        Assert.Equal(before, await HoldingsAsync(market));
    }

    private static Task<List<Crr>> HoldingsAsync(TestMarket market, Instant? asOf = null) =>
        market.UseAsync((CrrLedger ledger) => CrrLedger.CrrsAsync(ledger.Entries(asOf)));

    private static Task<MarketCase> CaseAsync(TestMarket market, MarketName name) =>
        market.UseAsync(
            async (ClearedMarkets cleared) => await cleared.CaseAsync((await cleared.PublishedAsync(name))[0])
        );

    private static async Task<Study> WithoutLseAsync(TestMarket market, string lse)
    {
        var frozen = await CaseAsync(market, Tier1);
        var corrected = new Dictionary<string, MarketCase>
        {
            [OnPeak] = frozen with { Nominations = [.. frozen.Nominations.Where(each => each.Participant != lse)] },
        };
        return await DoneAsync(
            market,
            await market.UseAsync(
                (CorrectionDesk desk) => desk.RequestAsync(Tier1, corrected, onReissuedModel: false, Decision)
            )
        );
    }

    private static async Task<Study> DoneAsync(TestMarket market, Study study)
    {
        await UntilAsync(async () =>
            (study = await market.UseAsync((StudyStore book) => book.GetAsync(study.Id, study.Participant))).State
            != StudyState.Waiting
        );
        Assert.True(study.State == StudyState.Done, string.Join('\n', study.Outcome.Remarks));
        return study;
    }

    private static Task<BadInputException> RefusalAsync(TestMarket market, Study study) =>
        Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((CorrectionPublisher desk) => desk.PublishAsync(study.Id, "operator"))
        );
}
