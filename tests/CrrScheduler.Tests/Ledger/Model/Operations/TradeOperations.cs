using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Tests.Ledger.Model.Checks;
using NodaTime;

namespace CrrScheduler.Tests.Ledger.Model.Operations;

/// <summary>Trades are proposed on what is held now, and confirmed when that may have changed.</summary>
internal sealed class TradeOperations(Sequence sequence)
{
    private readonly Dice _dice = sequence.Dice;
    private readonly TestMarket _market = sequence.Market;
    private readonly List<Trade> _pending = [];

    public OperationKind[] Kinds =>
        [
            new("propose a trade", 10, Propose),
            new("propose the same trade back", 2, ProposeBack),
            new("confirm a trade", 14, Confirm) { IsNeeded = true },
        ];

    private Operation? Propose()
    {
        var earliest = sequence.Workflow.Today.PlusDays(_dice.OneOf(1, 10, 10));
        var held = sequence.Model.Ledger.InForce;
        var month = _dice.OneOf(sequence.Processes).Term;
        if (
            _dice.Pick(
                held.Where(crr =>
                    crr.Holder != Crr.Iso
                    && !crr.IsExistingRight
                    && crr.Term.Overlaps(month)
                    && crr.Term.End >= earliest
                    && (crr.Tou == TimeOfUse.On || _dice.Percent(20))
                )
            )
            is not { } crr
        )
            return null;

        var start = LocalDate.Max(crr.Term.Start, earliest);
        var days = new Term(
            start,
            _dice.Percent(70) ? crr.Term.End : LocalDate.Min(crr.Term.End, start.PlusDays(_dice.Between(0, 45)))
        );
        if (_dice.Pick(held.LotsOf(crr.Holder, days, crr.Tou)) is not { } whole)
            return null;

        var lot = whole with { Mw = Mw.Max(Mw.Step, whole.Mw.Share(_dice.OneOf(0.2m, 0.4m, 0.7m, 1, 1, 1.1m))) };
        var buyer = _dice.OneOf([
            .. SmallGrid.Holders.Where(each => each != crr.Holder && (each != SmallGrid.Newcomer || _dice.Percent(50))),
        ]);
        return Proposal(_dice.OneOf(crr.Holder, buyer), crr.Holder, buyer, lot);
    }

    private Operation? ProposeBack() =>
        _dice.Pick(_pending) is { } trade ? Proposal(trade.Counterparty, trade.Seller, trade.Buyer, trade.Lot) : null;

    private Operation Proposal(string proposer, string seller, string buyer, Lot lot) =>
        new($"by {proposer}, {seller} to {buyer}, {lot}", async () =>
        {
            var trade = await _market.UseAsync(
                (TradeDesk desk) =>
                    proposer == seller
                        ? desk.ProposeAsync(seller, Side.Sell, buyer, lot, "user")
                        : desk.ProposeAsync(buyer, Side.Buy, seller, lot, "user")
            );
            sequence.Note($"{trade.Id} is {trade.State}");
            _pending.Add(trade);
        });

    private Operation? Confirm() =>
        _dice.Pick(_pending) is { } trade && _pending.Remove(trade)
            ? new(trade.Id, () =>
                _market.UseAsync((TradeDesk desk) => desk.ConfirmAsync(trade.Id, trade.Counterparty, "user"))
            )
            : null;
}
