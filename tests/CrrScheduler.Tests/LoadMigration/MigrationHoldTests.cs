using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Workflow;
using static CrrScheduler.Tests.LoadMigration.MigratingMarket;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.LoadMigration;

public sealed class MigrationHoldTests
{
    private const string First = "2027-03/load-migration";
    private const string Second = "2027-04/load-migration";

    [Fact]
    public async Task A_filing_that_counts_only_the_customers_who_moved_is_held_and_filed_again()
    {
        await using var market = await OpenAsync(March, March.Next);
        await market.FileAsync(March, "", oldServes: 100_000);
        await market.Test.RunToAsync("2027-04/migration-window/open");

        var receipt = await market.FileAsync(March.Next, "Residential,OLD,NEW,1000,Z1,", oldServes: 1000);
        var step = await market.Test.RunToAsync(Second);

        Assert.Equal(1, Assert.Single(receipt.Shares).Share);
        Assert.Equal(
            [
                "OLD loses 100% of its load to NEW (5,125 of 5,125 MW), which is above 25%.",
                "OLD is said to serve 1,000 customers, but the last filing and the moves since give 100,000. The count is of all its customers, not only those who move.",
            ],
            receipt.Warnings
        );
        Assert.Equal(HoldKind.UnusualMigration, step.Hold);
        Assert.Equal(receipt.Warnings.Select(warning => $"GRID: {warning}"), step.Outcome.Split('\n').Skip(1));
        Assert.Empty(await market.IssuedAsync("LOAD_MIGRATION"));

        await market.Test.UseAsync((MigrationControl control) => control.AllowLateAsync(March.Next, Udc, Decision));
        Assert.Empty((await market.FileAsync(March.Next, "Residential,OLD,NEW,1000,Z1,", oldServes: 100_000)).Warnings);

        Assert.Empty((await market.Test.Time.SettleAsync()).Stuck);
        Assert.Equal(["NEW 7.500", "OLD 742.500"], await market.NetAsync(new(2027, 3, 1)));
    }

    [Fact]
    public async Task Going_ahead_accepts_only_what_the_hold_said()
    {
        await using var market = await OpenAsync(March, March.Next);
        await market.FileAsync(March, "", oldServes: 100);
        Assert.Equal(HoldKind.MissingFiling, (await market.Test.RunToAsync(Second)).Hold);
        await EnterAsync(205);

        await market.GoAheadAsync(Second);
        var seen = await market.Test.StepAsync(Second);
        Assert.Equal(HoldKind.UnusualMigration, seen.Hold);
        Assert.Contains("OLD loses 40%", seen.Outcome, StringComparison.Ordinal);

        await EnterAsync(410);
        await market.GoAheadAsync(Second);
        Assert.Contains("OLD loses 80%", (await market.Test.StepAsync(Second)).Outcome, StringComparison.Ordinal);
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.Test.UseAsync(
                (MigrationControl control) => control.GoAheadAsync(March.Next, seen.Attempts, Decision)
            )
        );
        Assert.Empty(await market.IssuedAsync("LOAD_MIGRATION"));

        await market.GoAheadAsync(Second);
        Assert.Equal(["NEW 600.000", "OLD 150.000"], await market.NetAsync(new(2027, 3, 1)));

        Task EnterAsync(int mw) =>
            market.Test.UseAsync(
                (MigrationControl control) =>
                    control.EnterAsync(March.Next, new(Udc, "OLD", "NEW", Mw.Truncate(mw)), Decision)
            );
    }

    [Fact]
    public async Task A_gainer_that_serves_no_LAP_of_the_UDC_holds_the_run()
    {
        await using var market = await OpenAsync(March);
        var stranger = (await market.Test.UseAsync((Roster roster) => roster.AllAsync())).First(each =>
            each.Kind == ParticipantKind.Lse && !each.Laps.Contains(market.Lap)
        );

        await market.FileAsync(March, $"Residential,OLD,{stranger.Id},1,,", oldServes: 100);

        Assert.EndsWith(
            $"GRID: {stranger.Id} gains load, but serves no LAP of this UDC.",
            (await market.Test.RunToAsync(First)).Outcome,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_simulated_UDCs_counts_are_last_months_and_its_moves()
    {
        await using var market = await OpenAsync(March, March.Next);
        await market.FileAsync(March, "", oldServes: 1);
        await market.Test.RunToAsync(Second);

        var filed = await market.Test.UseAsync(
            async (Filings filings) =>
            {
                var history = await filings.HistoryAsync("UDC_01");
                return (First: await filings.ReadAsync(history[1]), Second: await filings.ReadAsync(history[0]));
            }
        );

        var move = filed.First.Transfers.Select(each => each.Value).Single(each => each.Class == "Residential");
        Assert.Equal(Count(filed.First, move.From) - move.Customers, Count(filed.Second, move.From));
        Assert.Equal(Count(filed.First, move.To) + move.Customers, Count(filed.Second, move.To));

        static int Count(UdcRecords records, string lse) =>
            records
                .Customers.Single(each => (each.Value.Lse, each.Value.Class) == (lse, "Residential"))
                .Value.Customers;
    }
}
