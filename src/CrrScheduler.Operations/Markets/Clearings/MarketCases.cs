using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Orders;

namespace CrrScheduler.Operations.Markets.Clearings;

/// <summary>Gathers a clearing's inputs: the released model, the CRRs already issued, and the orders that stand.</summary>
internal sealed class MarketCases(MarketInputs inputs, ReleasedModels released, CrrLedger ledger, OrderBook book)
{
    /// <param name="portfolios">In place of those that stand.</param>
    public async Task<MarketCase> GatherAsync(
        MarketName market,
        MarketPeriod period,
        TimeOfUse tou,
        List<Portfolio>? portfolios = null
    )
    {
        var gathered = new MarketCase(market.Kind, await released.ForAsync(market, period, tou))
        {
            Fixed = await FixedAsync(market, period, tou),
            Years = await YearsAsync(market),
        };
        portfolios ??= await book.SubmittedAsync(market);
        return market.Kind == MarketKind.Auction
            ? gathered with
            {
                Bids =
                [
                    .. Here(await book.BidsAsync(portfolios))
                        .Select(bid => bid with { Id = OrderBook.CaseId(bid.Participant, bid.Id) }),
                ],
            }
            : gathered with
            {
                Nominations =
                [
                    .. Here(await book.NominationsAsync(portfolios))
                        .Select(each => each with { Id = OrderBook.CaseId(each.Participant, each.Id) }),
                ],
            };

        IEnumerable<T> Here<T>(IEnumerable<Placed<Order<T>>> orders) =>
            orders
                .Select(order => order.Value)
                .Where(order => order.Period == period && order.Tou == tou)
                .Select(order => order.Value);
    }

    /// <summary>
    /// The long-term tier has the same season of each further year, and nothing of its own year: there its awards already
    /// stand, as tier 1's.
    /// </summary>
    /// <param name="holdings">In place of the ledger.</param>
    public async Task<IReadOnlyList<FixedCrr>> FixedAsync(
        MarketName market,
        MarketPeriod period,
        TimeOfUse tou,
        List<Crr>? holdings = null
    )
    {
        var calendar = await inputs.CalendarAsync();
        if (market.Stage != Stage.LongTerm)
            return await InAsync(period);

        var rows = new List<FixedCrr>();
        foreach (var year in await YearsAsync(market))
            rows.AddRange(
                (await InAsync(period with { Year = year })).Select(row =>
                    row with
                    {
                        Id = $"{year}/{row.Id}",
                        Year = year,
                    }
                )
            );
        return rows;

        async Task<IReadOnlyList<FixedCrr>> InAsync(MarketPeriod days) =>
            FixedCrrs.For(holdings ?? await ledger.DuringAsync(calendar.TermOf(days)), calendar.TermOf(days), tou);
    }

    private async Task<IReadOnlyList<int>> YearsAsync(MarketName market) =>
        market.Stage == Stage.LongTerm ? (await inputs.RulesAsync()).Annual.YearsAfter(market.Process.Year) : [];
}
