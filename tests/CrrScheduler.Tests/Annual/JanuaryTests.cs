using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Workflow;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Annual;

/// <summary>Where the annual process meets its first month.</summary>
public class JanuaryTests
{
    private const string AnnualResults = "2028/auction-results";
    private const string Eligibility = "2028-01/eligibility";

    private static readonly ProcessId January = ProcessId.Monthly(2028, 1);
    private static readonly MarketName Auction = new(January, Stage.Auction);

    [Fact]
    public async Task January_waits_for_the_annual_results_and_a_seasonal_award_is_sold_for_January_alone()
    {
        await using var market = await StartAsync(Small(ProcessId.Annual(2028), January) with { Bids = 10 });
        await market.RunToAsync("2028/auction-window/close");

        await market.UseAsync((StepControl control) => control.HoldAsync(AnnualResults, Decision));
        while (await market.Time.SkipAsync((await market.StepAsync(Eligibility)).DueAt))
            await market.Time.SettleAsync();
        Assert.Equal(StepState.Waiting, (await market.StepAsync(Eligibility)).State);
        await market.UseAsync((StepControl control) => control.ReleaseAsync(AnnualResults, Decision));
        await market.Time.SettleAsync();
        Assert.Equal(StepState.Succeeded, (await market.StepAsync(Eligibility)).State);

        await market.RunToAsync("2028-01/auction-window/open");
        await SellAsync(market);
    }

    private static async Task SellAsync(TestMarket market)
    {
        var award = (await market.RowsAsync<LedgerEntry>())
            .Where(crr => crr.Tou == TimeOfUse.On && crr.FirstDay.Year == 2028)
            .GroupBy(crr =>
                (crr.Holder, Ends: string.Join(' ', new[] { crr.Source, crr.Sink }.Order(StringComparer.Ordinal)))
            )
            .Select(path => path.Where(crr => crr.FirstDay.Month <= 3).ToList())
            .Where(path => path is [{ Origin: Origin.Seasonal, Hub: null }])
            .Select(path => path[0])
            .OrderBy(crr => crr.Id, StringComparer.Ordinal)
            .First(crr => crr.Mw.Value > 1);
        await market.UseAsync(
            (CreditDesk desk) => desk.PostAsync(award.Holder, CollateralKind.Received, 1e9m, "wire", Decision)
        );

        await Assert.ThrowsAsync<BadInputException>(() => OfferAsync(award.Mw + new Mw(1)));
        await OfferAsync(new Mw(1000));
        await market.RunToAsync("2028-01/auction-results");

        var ledger = await market.RowsAsync<LedgerEntry>();
        var sale = Assert.Single(ledger, crr => crr.Cause == $"{Auction}" && crr.Holder == award.Holder);
        Assert.Equal(
            (award.Sink, award.Source, new Mw(1000), January.Term),
            (sale.Source, sale.Sink, sale.Mw, sale.Crr.Term)
        );
        Assert.Contains(award, ledger);

        Task OfferAsync(Mw mw)
        {
            // It would pay to be rid of them, so the offer clears.
            var row = $"S,on,sell,{award.Source},{award.Sink}";
            var file = Csv($"id,tou,side,source,sink,mw,price\n{row},0,-50000\n{row},{mw.Value},-50000");
            return market.UseAsync(
                (PortfolioDesk desk) => desk.SubmitAsync(Auction, award.Holder, "main", file, "user")
            );
        }
    }
}
