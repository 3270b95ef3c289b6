using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Portfolios;
using CrrScheduler.Operations.Releases;

namespace CrrScheduler.Operations.Markets;

/// <summary>Gathers a clearing's inputs: the released model, the CRRs already issued, and the orders that stand.</summary>
internal sealed class MarketCases(MarketInputs inputs, ReleasedModels released, CrrLedger ledger, OrderBook book)
{
    public async Task<MarketCase> GatherAsync(MarketName market, MarketPeriod period, TimeOfUse tou)
    {
        var gathered = new MarketCase(market.Kind, await released.ForAsync(market, period, tou)) { Fixed = await FixedAsync(period, tou) };
        var portfolios = await book.SubmittedAsync(market);
        return market.Kind == MarketKind.Auction
            ? gathered with { Bids = [.. Here(await book.BidsAsync(portfolios)).Select(bid => bid with { Id = OrderBook.CaseId(bid.Participant, bid.Id) })] }
            : gathered with
            {
                Nominations = [.. Here(await book.NominationsAsync(portfolios)).Select(each => each with { Id = OrderBook.CaseId(each.Participant, each.Id) })],
            };

        IEnumerable<T> Here<T>(IEnumerable<Placed<Order<T>>> orders) =>
            orders.Select(order => order.Value).Where(order => order.Period == period && order.Tou == tou).Select(order => order.Value);
    }

    public async Task<IReadOnlyList<FixedCrr>> FixedAsync(MarketPeriod period, TimeOfUse tou)
    {
        var term = (await inputs.CalendarAsync()).TermOf(period);
        return FixedCrrs.For(await ledger.DuringAsync(term), term, tou);
    }
}
