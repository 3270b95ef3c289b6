using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Operations.Markets.Results;

namespace CrrScheduler.Operations.AfterMarket.Settlement;

/// <param name="Lacks">The files that were needed and not supplied, each with what follows from that.</param>
internal sealed record MonthSettlement(
    IReadOnlyList<StatementLine> Lines,
    BalancingAccount Account,
    IReadOnlyList<ConstraintAccount> Constraints,
    IReadOnlyList<string> Remarks,
    IReadOnlyList<string> Lacks
);

/// <summary>Works out a month's statements from the ledger and the inputs as they now stand. It changes nothing.</summary>
internal sealed class SettlementCalculator(
    AuctionCharges auctions,
    SettlementInputs supplied,
    CrrLedger ledger,
    DayAheadPrices dayAhead,
    ClearedMarkets cleared,
    ReleasedModels released,
    OrderBook book,
    WheelingRefunds refunds
)
{
    /// <exception cref="Market.BadInputException">A price that is needed is missing.</exception>
    public async Task<MonthSettlement> OfAsync(ProcessId month, FeeRules fees)
    {
        var positions = await ledger.PositionsAsync(month.Term);
        var prices = await dayAhead.MonthAsync(month, positions.SelectMany(each => new[] { each.Source, each.Sink }));
        var payments = new Payments(prices).Of(positions);
        var remarks = new List<string>();
        var lacks = new List<string>();

        var shortfalls = await ShortfallsAsync(positions, prices, remarks);
        if (shortfalls is null && positions.Count > 0)
            lacks.Add(
                "No day-ahead constraints were supplied, so CRRs are paid in full and the congestion rent is unknown."
            );
        List<StatementLine> lines =
        [
            .. Charges.CrrPayments(positions, payments),
            .. shortfalls is null ? [] : Charges.ShortfallShares(positions, shortfalls),
            .. await auctions.OfMonthAsync(month),
            .. await refunds.OfAsync(month, lacks),
            .. Charges.HoldingFees(positions, payments, fees),
            .. await OrderFeesAsync(month, fees),
        ];
        return new MonthSettlement(
            lines,
            BalancingAccount.Of(shortfalls?.Rent, lines),
            shortfalls?.Constraints ?? [],
            remarks,
            lacks
        );
    }

    private async Task<Shortfalls?> ShortfallsAsync(
        IReadOnlyList<Position> positions,
        MonthPrices prices,
        List<string> remarks
    )
    {
        if (await supplied.ConstraintsAsync(prices.Month) is not { } constraints)
            return null;

        var flows = await released.FlowsAsync([.. constraints.Select(each => each.Limit)], positions, prices);
        remarks.AddRange(
            flows.Unmodelled.Select(at => $"{at} is not live in the month's model, so its CRRs share no shortfall.")
        );
        return Shortfalls.Of(constraints, flows);
    }

    /// <summary>Orders are charged in the first month that they were for.</summary>
    private async Task<List<StatementLine>> OrderFeesAsync(ProcessId month, FeeRules fees)
    {
        var lines = new List<StatementLine>();
        ProcessId[] processes = month.Month == 1 ? [ProcessId.Annual(month.Year), month] : [month];
        foreach (var market in await cleared.MarketsAsync(processes))
        {
            if (await cleared.PublicationAsync(market) is null)
                continue;
            lines.AddRange(
                (await book.SubmittedAsync(market))
                    .GroupBy(portfolio => portfolio.Participant)
                    .Select(own => Charges.OrderFee(own.Key, $"{market}", own.Sum(portfolio => portfolio.Orders), fees))
            );
        }

        return lines;
    }
}
