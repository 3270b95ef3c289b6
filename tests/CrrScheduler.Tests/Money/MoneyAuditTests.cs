using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Money;
using CrrScheduler.Operations.Markets.Money;

namespace CrrScheduler.Tests.Money;

public sealed class MoneyAuditTests(MoneyAuditTests.SettledMarket settled)
    : IClassFixture<MoneyAuditTests.SettledMarket>
{
    private const string Buyer =
        "(SELECT holder FROM money_entries WHERE booking = 1 AND account = 'UnbilledCharges' AND holder <> 'ISO' ORDER BY amount LIMIT 1)";

    [Fact]
    public async Task A_simulated_month_is_paid_up_and_has_no_breach()
    {
        var totals = (await settled.Market.UseAsync((MoneyAccounts accounts) => accounts.TotalsAsync())).ToDictionary(
            total => total.Account,
            total => total.Balance
        );
        var balances = await settled.Market.UseAsync((MoneyAccounts accounts) => accounts.BalancesAsync());

        Assert.Empty(await settled.Market.MoneyBreachesAsync());

        Assert.Contains(balances, balance => balance.Months[0].Paid < 0);
        Assert.All(balances, balance => Assert.Equal(0, balance.Owed + balance.DueToHolder));
        Assert.Equal(0, totals.Values.Sum());
        Assert.All([Account.UnbilledCharges, Account.UnbilledCredits, Account.AuctionRevenue], account =>
            Assert.Equal(0, totals[account])
        );
    }

    // Booking 1 is the auction, 2 the statements, and the rest are payments.
    [Theory]
    [InlineData(
        "UPDATE money_entries SET amount = amount + 0.01 WHERE booking = 3 AND account = 'Bank'",
        "its entries sum to $0.01"
    )]
    [InlineData("DELETE FROM money_entries WHERE booking = 3; DELETE FROM bookings WHERE number = 3", "were made, and")]
    [InlineData(
        $"UPDATE ledger SET mw = mw * 2 WHERE origin = 'Auction' AND holder = {Buyer}",
        "'s charges: they are booked at"
    )]
    [InlineData("UPDATE ledger SET mw = mw * 2 WHERE origin = 'Sale'", "'s sales: they are booked at")]
    [InlineData(
        "INSERT INTO money_entries (booking, account, holder, month, amount) VALUES (1, 'ToCollateral', 'NOBODY', '2027-03', 1)",
        "NOBODY's proceeds"
    )]
    [InlineData(
        "UPDATE collateral SET reference = 'proceeds:AUC_MN_2027_M03:9' WHERE reference = 'opening'",
        "'s collateral: its proceeds are"
    )]
    [InlineData($"UPDATE statements SET total = total + 0.01 WHERE holder = {Buyer}", "'s statement: its total is")]
    [InlineData(
        $"UPDATE files SET content = '[]' WHERE hash IN (SELECT lines_hash FROM statements WHERE holder = {Buyer})",
        "'s statement: its total is"
    )]
    [InlineData($"UPDATE statements SET change = change + 0.01 WHERE holder = {Buyer}", "'s revisions")]
    [InlineData(
        $"UPDATE money_entries SET holder = 'NOBODY' WHERE account = 'Statements' AND holder = {Buyer}",
        "NOBODY's booked statement"
    )]
    [InlineData(
        "DELETE FROM money_entries WHERE booking = 2 AND account = 'UnbilledCharges'",
        "taken off the unbilled"
    )]
    [InlineData("UPDATE money_entries SET month = '2027-04' WHERE booking = 1", "'s auction lines")]
    [InlineData($"DELETE FROM statements WHERE holder = {Buyer}", "all statements")]
    [InlineData("UPDATE money_entries SET account = 'Bank' WHERE account = 'Balancing'", "the balancing account")]
    [InlineData("UPDATE money_entries SET account = 'Bank' WHERE account = 'Fees'", "fees: they are booked at $0.00")]
    public async Task What_was_changed_by_sql_is_found(string tampering, string finding) =>
        Assert.Contains(await settled.Market.MoneyBreachesAsync(tampering), breach =>
            breach.Check == LedgerCheck.Balanced && breach.ToString().Contains(finding, StringComparison.Ordinal)
        );

    [Fact]
    public async Task A_return_is_judged_by_what_was_owed_when_it_was_made()
    {
        Assert.Equal(LedgerCheck.Secured, Assert.Single(await ReturnAllAsync(lastBooking: 1, reserved: 0)).Check);
        Assert.Empty(await ReturnAllAsync(lastBooking: 999, reserved: 0));
        Assert.Equal(7, Assert.Single(await ReturnAllAsync(lastBooking: 999, reserved: 7)).Amount);

        Task<List<Breach>> ReturnAllAsync(int lastBooking, int reserved) =>
            settled.Market.MoneyBreachesAsync(
                $"""
                INSERT INTO collateral (participant, reference, kind, amount, reason, by, at, last_booking, reserved)
                SELECT participant, 'all', 'Returned', -sum(amount), '', '', now(), {lastBooking}, {reserved}
                FROM collateral WHERE participant = {Buyer} GROUP BY participant
                """
            );
    }

    public sealed class SettledMarket : IAsyncLifetime
    {
        internal TestMarket Market { get; private set; } = null!;

        public async Task InitializeAsync() =>
            Market = await TestMarket.StartAtAsync("2027-03/settlement", node: TestMarket.NoWorker);

        public async Task DisposeAsync() => await Market.DisposeAsync();
    }
}
