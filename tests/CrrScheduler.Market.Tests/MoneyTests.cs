using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Credit;
using CrrScheduler.Market.Money;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Tests;

public class MoneyTests
{
    private static readonly ProcessId March = ProcessId.Monthly(2027, 3);
    private static readonly ProcessId April = ProcessId.Monthly(2027, 4);

    [Fact]
    public void A_purchase_of_100_MW_at_5000_leaves_250000_of_750000_free()
    {
        var owed = MonthBalance.Of(Own(Auction(March, -100 * 5_000))).Sum(month => month.Owed);
        var position = new CreditPosition(750_000, HoldingRequirement.None, 250_000.01m, 100_000) { Owed = owed };

        Assert.Equal(250_000, position.Available);
        Assert.Equal(0.01m, position.Shortfall);
        Assert.EndsWith("and $500,000.00 that you owe)", position.Refusal(), StringComparison.Ordinal);
    }

    [Fact]
    public void What_the_iso_owes_frees_nothing()
    {
        var months = MonthBalance.Of(Own(Statement(March, 900), Auction(April, -500, 300)));

        Assert.Equal([new(March, 0, 0, 900, 0, 0, 900), new MonthBalance(April, 500, 300, 0, 0, 0, 0)], months);
        Assert.Equal(500, months.Sum(month => month.Owed));
    }

    [Fact]
    public void Proceeds_of_a_negative_price_go_to_collateral_and_are_not_owed_again()
    {
        StatementLine[] lines = [new("A", Charge.Auction, "", 70), new("A", Charge.ToCollateral, "", -70)];

        Assert.Equal(
            [MoneyEntry.OfIso(Account.AuctionRevenue, March, -70), new(Account.ToCollateral, "A", March, 70)],
            MoneyEntry.Net(Entries.OfAuction(March, lines))
        );
    }

    [Fact]
    public void A_statement_moves_auction_charges_from_unbilled_to_billed_and_books_the_rest()
    {
        StatementLine[] lines =
        [
            new("A", Charge.Auction, "", -500),
            new("A", Charge.CrrPayment, "", 200),
            new("A", Charge.Shortfall, "", -20),
            new("A", Charge.HoldingFee, "", -3),
            new("A", Charge.OrderFee, "", -1),
            new("A", Charge.WheelingRefund, "", 40),
        ];

        var entries = MoneyEntry.Net([
            .. Auction(March, -500),
            .. Entries.OfStatements(March, lines, BalancingAccount.Of(250, lines)),
        ]);

        Assert.Equal(
            [
                (Account.Balancing, 250m - 200 + 20 + 500),
                (Account.Fees, 4),
                (Account.WheelingRefunds, -40),
                (Account.DayAheadMarket, -250),
                (Account.Statements, -284),
            ],
            entries.Select(entry => (entry.Account, entry.Amount))
        );
    }

    [Fact]
    public void Every_kind_of_charge_has_an_account() =>
        Assert.All(Enum.GetValues<Charge>(), charge =>
            Assert.Equal(0, Statement(March, -7, charge).Sum(entry => entry.Amount))
        );

    [Theory]
    [InlineData(-600, 100, 0)]
    [InlineData(-400, 0, 100)]
    public void A_correction_of_a_billed_month_is_owed_at_once_but_frees_nothing_until_it_is_restated(
        int corrected,
        int charges,
        int credits
    ) =>
        Assert.Equal(
            new MonthBalance(March, charges, credits, -500, 0, 500, 0),
            Assert.Single(MonthBalance.Of(Own(Auction(March, corrected), Statement(March, -500, Charge.Auction))))
        );

    [Fact]
    public void A_payment_meets_the_oldest_statements_on_its_own_side_first()
    {
        var may = April.Next;
        var months = MonthBalance.Of(Own(Statement(may, -50), Statement(April, 80), Statement(March, -100)));

        Assert.Equal([(March, 100m), (may, 20)], Spread(new("A", PaymentDirection.Received, 120)));
        Assert.Equal([(may, 20m)], Spread(new("A", PaymentDirection.Received, 20, may)));
        Assert.Equal([(April, -80m)], Spread(new("A", PaymentDirection.PaidOut, 80)));

        IEnumerable<(ProcessId, decimal)> Spread(Remittance payment) =>
            Own(payment.Against(months)).Select(entry => (entry.Month, entry.Amount));
    }

    [Fact]
    public void Charges_that_were_paid_ahead_are_not_owed_again_when_they_are_billed()
    {
        var bought = Auction(March, -500);
        var paid = new Remittance("A", PaymentDirection.Received, 200, March).Against(MonthBalance.Of(Own(bought)));

        Assert.Equal([new MonthBalance(March, 300, 0, 0, 200, 0, 0)], MonthBalance.Of(Own(bought, paid)));
        Assert.Equal(
            [new MonthBalance(March, 0, 0, -500, 200, 300, 0)],
            MonthBalance.Of(Own(bought, paid, Statement(March, -500, Charge.Auction)))
        );
    }

    [Theory]
    [InlineData(200, 0)]
    [InlineData(150, 50)]
    public void Paying_a_corrected_charge_clears_it_though_the_months_statement_was_paid_out(
        decimal paidOut,
        decimal left
    )
    {
        List<MoneyEntry> before =
        [
            .. Statement(March, 200),
            .. Entries.OfPayment("A", March, -paidOut),
            .. Auction(March, -100),
        ];
        var owing = Assert.Single(MonthBalance.Of(Own(before)));
        var paid = Assert.Single(
            MonthBalance.Of(Own(before, new Remittance("A", PaymentDirection.Received, 100, March).Against([owing])))
        );

        Assert.Equal((100, left), (owing.Owed, owing.DueToHolder));
        Assert.Equal((0, left), (paid.Owed, paid.DueToHolder));
    }

    [Theory]
    [InlineData(
        true,
        100.01,
        null,
        "only $100.00 is due from A on statements; to pay ahead on the $500.00 that is not yet billed, name the month"
    )]
    [InlineData(true, 500.01, 4, "only $500.00 is due from A for April 2027; record any excess as collateral")]
    [InlineData(
        false,
        100,
        null,
        "nothing is due to A on statements; $100.00 is due from it, so check which way the money went"
    )]
    [InlineData(true, 1, 9, "nothing is due from A for September 2027")]
    public void More_than_is_due_is_refused(bool received, decimal dollars, int? month, string cause)
    {
        var months = MonthBalance.Of(Own(Statement(March, -100), Auction(April, -500)));
        var payment = new Remittance(
            "A",
            received ? PaymentDirection.Received : PaymentDirection.PaidOut,
            dollars,
            month is null ? null : new ProcessId(2027, month)
        );

        Assert.Contains(
            cause,
            Assert.Throws<BadInputException>(() => payment.Against(months)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(-500, false, true)]
    [InlineData(-600, false, true)]
    [InlineData(-600, true, true)]
    [InlineData(-500, true, false)]
    [InlineData(-1000, false, false)]
    [InlineData(0, false, false)]
    public void A_statement_must_bill_what_was_booked_before_it(int billed, bool correctedEarlier, bool holds) =>
        Assert.Equal(
            holds,
            !MoneyChecks
                .BilledOnce(
                    March,
                    "A",
                    [new("A", Charge.Auction, "", billed)],
                    [new(-500, true), new(-100, correctedEarlier)]
                )
                .Any()
        );

    [Theory]
    [InlineData(520, 0)]
    [InlineData(519.99, 0.01)]
    public void A_return_must_leave_what_is_owed_and_reserved(decimal left, decimal lacking) =>
        Assert.Equal(
            lacking,
            MoneyChecks.Returned("A", "W-1", left, Own(Auction(March, -500)), 20).Sum(breach => breach.Amount)
        );

    private static List<MoneyEntry> Auction(ProcessId month, params decimal[] amounts) =>
        [.. Entries.OfAuction(month, amounts.Select(amount => new StatementLine("A", Charge.Auction, "", amount)))];

    private static List<MoneyEntry> Statement(ProcessId month, decimal amount, Charge charge = Charge.CrrPayment)
    {
        StatementLine[] lines = [new("A", charge, "", amount)];
        return [.. Entries.OfStatements(month, lines, BalancingAccount.Of(null, lines))];
    }

    private static IEnumerable<MoneyEntry> Own(params List<MoneyEntry>[] bookings) =>
        bookings.SelectMany(entries => entries).Where(entry => entry.Holder == "A");
}
