using CrrScheduler.Hosting;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Money;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Money;

public sealed class MoneyUpgradeTests
{
    [Fact]
    public async Task Old_statements_count_as_paid_unless_the_operator_says_otherwise()
    {
        await using var market = await StartAtAsync("2027-03/settlement", node: NoWorker);
        var before = await market.UseAsync((MoneyAccounts accounts) => accounts.BalancesAsync());
        var collateral = (await market.RowsAsync<CollateralEntry>()).Count;

        await UpgradeAsync(market);

        var after = await market.UseAsync((MoneyAccounts accounts) => accounts.BalancesAsync());
        Assert.Equal(before.SelectMany(holder => holder.Months), after.SelectMany(holder => holder.Months));
        Assert.Equal(collateral, (await market.RowsAsync<CollateralEntry>()).Count);
        Assert.Empty(await market.MoneyBreachesAsync());
        Assert.Empty(await market.RowsAsync<StaleMark>());

        var statement = (await market.RowsAsync<Statement>())
            .Where(each => each.Holder != Crr.Iso)
            .MinBy(each => each.Total)!;
        await market.UseAsync((PaymentDesk desk) => desk.ReverseAsync(statement.Holder, "upgrade:2027-03:1", Decision));
        var reopened = await market.BalanceAsync(statement.Holder);
        Assert.Equal(statement.Total, reopened.DueToHolder - reopened.DueFromHolder);
    }

    [Fact]
    public async Task Unbilled_awards_are_owed_and_raise_calls_but_no_default()
    {
        await using var market = await StartAtAsync("2027-03/auction-results");
        var buyers = (await market.UseAsync((MoneyAccounts accounts) => accounts.BalancesAsync()))
            .OrderByDescending(each => each.Owed)
            .ToList();
        var standings = (await market.RowsAsync<CreditStanding>()).ToDictionary(each => each.Participant);
        var leaver = buyers[0].Participant;
        var meets = buyers[1].Participant;
        var fails = buyers[2].Participant;

        // The first took back all that it could, when debts did not count. The other two have a call open for their CRRs.
        await UpgradeAsync(
            market,
            $"""
            {Leave(leaver, "Returned", standings[leaver].Holding.Total)}
            {Leave(meets, "Lapsed", standings[meets].Holding.Total - 1)}
            {Leave(fails, "Lapsed", -1)}
            UPDATE credit_standings SET state = 'Called', due_on = '2027-02-25' WHERE participant IN ('{meets}', '{fails}');
            """
        );
        await market.Time.SettleAsync();

        var breach = Assert.Single(await market.MoneyBreachesAsync());
        Assert.Equal((LedgerCheck.Secured, leaver), (breach.Check, breach.Subject));
        Assert.Equal(buyers[0].Owed, (await market.BalanceAsync(leaver)).Owed);
        Assert.Equal((CreditState.Called, null), await StandingAsync(leaver));
        Assert.Equal((CreditState.Called, new LocalDate(2027, 2, 25)), await StandingAsync(meets));

        await ReceiveAsync(meets, 1);
        await market.RunToAsync(market.Now + Duration.FromDays(3));
        Assert.Equal((CreditState.Called, null), await StandingAsync(leaver));
        Assert.Equal((CreditState.Called, null), await StandingAsync(meets));
        Assert.Equal((CreditState.Default, null), await StandingAsync(fails));
        await ReceiveAsync(fails, standings[fails].Holding.Total + 1);
        Assert.Equal((CreditState.Called, null), await StandingAsync(fails));

        // Once billed it is a debt like any other, and a call for it gets its full two days. Settlement is on 7 April.
        await market.RunToAsync("2027-03/settlement");
        foreach (var holder in new[] { leaver, meets, fails })
        {
            var position = (await market.UseAsync((CreditPositions book) => book.ReportAsync(holder))).Position!;
            Assert.Equal(
                position.Free < 0 ? (CreditState.Called, new LocalDate(2027, 4, 9)) : (CreditState.Good, null),
                await StandingAsync(holder)
            );
        }

        string Leave(string holder, string kind, decimal left) =>
            FormattableString.Invariant(
                $"""
                INSERT INTO collateral (participant, reference, kind, amount, reason, by, at)
                SELECT '{holder}', 'old', '{kind}', {left
                    - standings[holder].Collateral}, '', 'operator', simulated_now FROM market_state;
                """
            );

        Task ReceiveAsync(string holder, decimal dollars) =>
            market.UseAsync(
                (CreditDesk desk) => desk.PostAsync(holder, CollateralKind.Received, dollars, "new", Decision)
            );

        async Task<(CreditState, LocalDate?)> StandingAsync(string holder) =>
            await market.UseAsync((CreditPositions book) => book.StandingAsync(holder)) is var standing
                ? (standing.State, standing.DueOn)
                : default;
    }

    /// <summary>Leaves the tables as the migration finds them, and opens the database on two nodes at once.</summary>
    private static async Task UpgradeAsync(TestMarket market, string history = "")
    {
        var database = market.Database.ConnectionString;
        await Sql.ValueAsync(
            database,
            $"""
            SET LOCAL session_replication_role = replica;
            TRUNCATE money_entries, bookings;
            UPDATE credit_reviews SET bookings = 0;
            INSERT INTO pending_upgrades (name) VALUES ('{MoneyUpgrade.Name}');
            {history}
            """
        );
        await Task.WhenAll(
            MarketDatabase.PrepareAsync(database, use: null),
            MarketDatabase.PrepareAsync(database, use: null)
        );
    }
}
