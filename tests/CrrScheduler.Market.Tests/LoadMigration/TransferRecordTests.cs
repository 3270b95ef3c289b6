using CrrScheduler.Market.LoadMigration;
using static CrrScheduler.Market.Tests.LoadMigration.Territory;

namespace CrrScheduler.Market.Tests.LoadMigration;

public class TransferRecordTests
{
    private static readonly CustomerTransfer Sent = Move("A", "B", 7, "T1");
    private static readonly CustomerTransfer Cancelled = Sent with { IsCancelled = true };

    /// <summary>Each letter is a record, sent or cancelled, and a space starts the next run.</summary>
    [Theory]
    [InlineData("s", "7")]
    [InlineData("ss", "7")]
    [InlineData("s s", "7 0")]
    [InlineData("sc", "0")]
    [InlineData("cs", "0")]
    [InlineData("c s", "0 0")]
    [InlineData("s c", "7 -7")]
    [InlineData("s scc c s", "7 -7 0 0")]
    [InlineData(" s", "0 7")]
    public void A_transfer_counts_once_and_moves_back_once(string runs, string customersMoved)
    {
        var known = new List<CustomerTransfer>();
        var moved = new List<int>();
        foreach (var run in runs.Split(' '))
        {
            var counted = new CountedTransfers(Numbered(run.Select(letter => letter == 's' ? Sent : Cancelled)), known);
            known.AddRange(counted.Learnt);
            moved.Add(counted.Moves.Sum(move => move.Value.From == "A" ? move.Value.Customers : -move.Value.Customers));
            Assert.Empty(counted.Conflicts);
        }

        Assert.Equal(customersMoved, string.Join(' ', moved));
    }

    [Fact]
    public void Equal_rows_without_an_id_each_count_and_are_pointed_out()
    {
        var counted = new CountedTransfers(
            Numbered([
                Move("A", "B", 1),
                Move("A", "B", 1),
                Move("A", "B", 1),
                Move("A", "B", 1) with
                {
                    IsCancelled = true,
                },
            ]),
            []
        );

        Assert.Equal(2, counted.Moves.Count);
        Assert.StartsWith(
            "line 4: 2 equal rows have no id",
            Assert.Single(counted.Remarks).ToString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void One_id_for_two_transfers_is_refused() =>
        Assert.StartsWith(
            "line 3: id T1 stands for 7 Residential customers from A to B in line 2",
            Assert.Single(Serving(("A", 100)).Faults(Sent, Move("A", "B", 8, "t1"))),
            StringComparison.Ordinal
        );

    [Fact]
    public void An_LSE_may_lose_all_its_customers_and_no_more()
    {
        var udc = Serving(("A", 10), ("B", 5));

        Assert.Empty(udc.Faults(Move("A", "B", 8), Move("B", "A", 2), Move("A", "C", 4)));
        Assert.Equal(
            ["line 2: A loses 11 Residential customers in UDC, more than the 10 that customers.csv says it serves"],
            udc.Faults(Move("A", "B", 8), Move("B", "A", 2), Move("A", "C", 5))
        );
    }

    [Fact]
    public void A_missing_rate_is_refused_where_it_is_first_needed()
    {
        var udc = Serving(("A", 10));

        Assert.Equal(
            ["line 2: rates.csv has no rate for Residential in UDC: season 4 off-peak"],
            (udc with { Rates = [.. udc.Rates.SkipLast(1)] }).Faults(Move("A", "B", 1))
        );
        Assert.Single((udc with { Rates = [.. AllYear(Homes, 0)] }).Faults());
    }
}
