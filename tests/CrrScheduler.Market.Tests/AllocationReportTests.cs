using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Reports;
using CrrScheduler.Market.Settlement;
using static CrrScheduler.Market.Tests.SettlementTests;

namespace CrrScheduler.Market.Tests;

/// <summary>The worked examples of CAISO's 2005 allocation study, each placed in one on-peak hour.</summary>
public class AllocationReportTests
{
    private const int Hour = 6;

    private static readonly (
        string Lse,
        string Source,
        double Nominated,
        double Awarded,
        int Output,
        int Capacity
    )[] Sources =
    [
        ("Blue", "A", 100, 66.667, 101, 150),
        ("Red", "A", 50, 33.333, 25, 50),
        ("Red", "B", 50, 50, 95, 100),
        ("Yellow", "C", 100, 100, 100, 100),
        ("Yellow", "D", 0, 0, 6, 50),
        ("Green", "A", 50, 33.333, 25, 50),
        ("Green", "C", 50, 50, 57, 100),
    ];

    [Fact]
    public void TheFourZonesPayOutTwoThirdsOfTheirRent()
    {
        var model = new NetworkModel(
            new Network(
                [new(1, 230), new(2, 230), new(3, 230), new(4, 230)],
                [new("CB", 3, 2, 0.1, 1500), new("BA", 2, 1, 0.1, 250), new("BD", 2, 4, 0.1, 200)]
            ),
            [.. "ABCD".Select((zone, at) => new PNode($"{zone}", LocationType.Load, at + 1))]
        )
        {
            Aggregates = [new("LAP", LocationType.Lap, [new("A", 0.1), new("B", 0.35), new("C", 0.4), new("D", 0.15)])],
        };
        var prices = InOneHour(("C", 15), ("LAP", (0.1m * 40) + (0.35m * 40) + (0.4m * 15) + (0.15m * 100)));
        Position[] crrs = [Path("C", "LAP", 1333.333)];
        DayAheadConstraint[] binding =
        [
            new("CB", null, Direction.Forward, [new(Hour, 40 - 15, 1500)]),
            new("BD", null, Direction.Forward, [new(Hour, 100 - 40, 200)]),
        ];

        var shortfalls = Shortfalls.Of(
            binding,
            new ConstraintFlows(model, [.. binding.Select(each => each.Limit)], crrs, prices)
        );
        var account = BalancingAccount.Of(
            shortfalls.Rent,
            [.. Charges.CrrPayments(crrs, new Payments(prices).Of(crrs))]
        );

        Assert.Equal((49_500m, 31_999.99m, 17_500.01m), (account.Rent!.Value, account.CrrPayments, account.Balance));
        Assert.Equal(0.6465m, account.PayoutRatio!.Value, 4);
        Assert.Equal([0m], shortfalls.Shares);
    }

    [Theory]
    [InlineData("Blue", 0.667, 10)]
    [InlineData("Red", 0.75, 7.5)]
    [InlineData("Yellow", 1, -1)]
    [InlineData("Green", 0.643, 4.5)]
    public void ProrationAndPaymentsPerPeakMwAreThoseOfTableE2(string lse, decimal proration, decimal perMw)
    {
        var metrics = Judge(lse, load: 100, lap: 25, atD: 40);

        Assert.Equal(proration, metrics.ProrationRatio!.Value, 3);
        Assert.Equal(perMw, metrics.PaymentsPerPeakMw!.Value, 3);
    }

    [Theory]
    [InlineData("Blue", 101, 1000.01, 1, 1515, 0.66)]
    [InlineData("Red", 101, 750, 1, 755, 0.993)]
    [InlineData("Green", 101, 443, 1.016, 699, 0.644)]
    [InlineData("Yellow", 106, -190, 0.526, -190, 0.526)]
    public void CongestionChargesAreThoseOfTablesG6AndH4(
        string lse,
        int load,
        decimal g,
        decimal gRatio,
        decimal h,
        decimal hRatio
    )
    {
        var metrics = Judge(lse, load, lap: 25, atD: 40);

        Assert.Equal((g, h), (metrics.CrrAndResourceBasedCharges!.Value, metrics.ResourceBasedCharges!.Value));
        Assert.Equal(gRatio, metrics.CrrAndResourceBasedRatio!.Value, 3);
        Assert.Equal(hRatio, metrics.ResourceBasedRatio!.Value, 3);
    }

    // The study's text puts the LAP at $21.25, but its tables charge $12, $2 and −$4, which is $22.
    [Theory]
    [InlineData("Blue", 60, 720, 1.111)]
    [InlineData("Red", 80, 460, 1.087)]
    [InlineData("Green", 70, 253.33, 0.789)]
    [InlineData("Yellow", 78, -312, 1.282)]
    public void AtLowLoadChargesAreThoseOfTableG10(string lse, int load, decimal charges, decimal ratio)
    {
        var metrics = Judge(lse, load, lap: 22, atD: 26);

        Assert.Equal(charges, metrics.CrrAndResourceBasedCharges);
        Assert.InRange(metrics.CrrAndResourceBasedRatio!.Value, ratio - 0.0005m, ratio + 0.0005m);
    }

    [Fact]
    public void ChargesByCrrsAloneTakeTheCheapestSourceFirst() =>
        Assert.Equal((30 * 15) + (10 * 5), CongestionCharges.CrrBased(40, [new(-1, 50), new(5, 50), new(15, 30)]));

    private static AllocationMetrics Judge(string lse, decimal load, decimal lap, decimal atD)
    {
        var prices = InOneHour(("A", 10), ("B", 20), ("C", 26), ("D", atD), ("LAP", lap));
        var own = Sources.Where(each => each.Lse == lse).ToList();
        var awarded = own.ConvertAll(each => Path(each.Source, "LAP", each.Awarded));
        return new LseAllocation(
            lse,
            "LAP",
            own.ConvertAll(each => Path(each.Source, "LAP", each.Nominated)),
            awarded,
            awarded,
            [.. prices.Hours.Select(_ => load)],
            own.ConvertAll(each => new Generation(lse, "LAP", each.Source, Hour, each.Output, each.Capacity))
        ).Judge(prices);
    }

    private static MonthPrices InOneHour(params (string Location, decimal Price)[] given)
    {
        var prices = Flat(3, [.. given.Select(each => (each.Location, 0m))]);
        foreach (var (location, price) in given)
            prices.Open(location)[Hour] = (long)(price * MonthPrices.PerDollar);
        return prices;
    }
}
