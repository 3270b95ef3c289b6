using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Money;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Tests.Ledger.Model.Checks;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger.Model.Operations;

/// <summary>Debts that are paid, payments that the bank sends back, and months that are settled again.</summary>
internal sealed class PaymentOperations(Sequence sequence)
{
    private readonly Dice _dice = sequence.Dice;
    private readonly TestMarket _market = sequence.Market;
    private readonly MoneyModel _money = sequence.Model.Money;
    private readonly List<Payment> _payments = [];
    private int _count;

    public OperationKind[] Kinds =>
        [new("record a payment", 6, Pay), new("reverse a payment", 1, Reverse), new("restate a month", 3, Restate)];

    private Operation? Pay()
    {
        var debts =
            from holder in SmallGrid.Holders
            from debt in _money.DebtsOf(holder)
            select new Payment(
                holder,
                debt.Month,
                decimal.Ceiling(debt.Dollars * _dice.OneOf(0.3m, 0.9m, 0.9m, 2)),
                $"WIRE-{_count + 1}"
            );
        if (_dice.Pick(debts) is not { } payment)
            return null;

        _count++;
        return new($"{payment}", async () =>
        {
            await _market.UseAsync(
                (PaymentDesk desk) =>
                    desk.RecordAsync(
                        new Remittance(payment.Holder, PaymentDirection.Received, payment.Dollars, payment.Month),
                        payment.Reference,
                        Decision
                    )
            );
            _money.Paid(payment.Holder, payment.Month, payment.Dollars);
            _payments.Add(payment);
        });
    }

    private Operation? Reverse() =>
        _dice.Pick(_payments) is { } payment && _payments.Remove(payment) ? new($"{payment}", async () =>
            {
                await _market.UseAsync(
                    (PaymentDesk desk) => desk.ReverseAsync(payment.Holder, payment.Reference, Decision)
                );
                _money.Paid(payment.Holder, payment.Month, -payment.Dollars);
            }) : null;

    private Operation? Restate() =>
        _dice.Pick(_money.Settled) is { Month: not null } month ? new($"{month}", async () =>
            {
                await _market.UseAsync((StatementStore statements) => statements.RestateAsync(month, Decision));
                await _money.SettledAsync(month);
            }) : null;

    private sealed record Payment(string Holder, ProcessId Month, decimal Dollars, string Reference);
}
