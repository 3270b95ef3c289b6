using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Tests;

public class SettlementTests
{
    /// <summary>HE7 on Monday 1 March, the month's first on-peak hour.</summary>
    private const int Peak = 6;

    [Theory]
    [InlineData(3, TimeOfUse.On, 432)]
    [InlineData(3, TimeOfUse.Off, 311)]
    [InlineData(11, TimeOfUse.Off, 321)]
    public void ACrrPaysInEachHourOfItsTimeOfUse(int month, TimeOfUse tou, int hours)
    {
        var prices = Flat(month, ("GEN", -1.25m), ("NORTH", 2));
        var crr = Path("GEN", "NORTH", 10) with { Tou = tou, Term = Term.OfYear(2027) };

        Assert.Equal([new Payment(hours, hours * 32.5m)], new Payments(prices).Of([crr]));
    }

    [Fact]
    public void AnOptionNeverPaysBelowZeroInAnyHour()
    {
        var prices = Flat(3, ("GEN", 0), ("NORTH", -1));
        prices.Open("NORTH")[Peak] = 5 * MonthPrices.PerDollar;

        var paid = new Payments(prices).Of([
            Path("GEN", "NORTH", 2),
            Path("GEN", "NORTH", 2) with
            {
                Hedge = Hedge.Option,
            },
        ]);

        Assert.Equal([2 * (5 - 431), 10], paid.Select(payment => payment.Amount));
    }

    [Fact]
    public void AMissingHourOrNodeIsNamed()
    {
        var prices = Flat(11, ("GEN", 1));
        prices.Open("GEN")[(6 * 24) + 2] = MonthPrices.Missing;
        var crr = Path("GEN", "NORTH", 1) with { Tou = TimeOfUse.Off, Term = Term.OfYear(2027) };

        Assert.Equal(
            "GEN: no congestion price for 2027-11-07, hour 25\nNORTH: this node has no congestion prices in 2027-11",
            Assert.Throws<BadInputException>(() => new Payments(prices).Of([crr])).Message
        );
    }

    [Fact]
    public void HoldingsNetByPathAndDayAndOnlyTheNetBearsTheFee()
    {
        var positions = Position.Net(
            [
                Held("TIE", "NORTH", 10),
                Held("NORTH", "TIE", 10, Origin.Trade, Days(16, 31)),
                Held("GEN", "NORTH", 5),
                Held("NORTH", "GEN", 7, Origin.Sale, MarchDays),
                Held("TIE", "NORTH", 50, Origin.Etc),
            ],
            MarchDays
        );
        var payments = new Payments(Flat(3, ("TIE", 0), ("GEN", 0), ("NORTH", 0))).Of(positions);

        Assert.Equal(
            [
                Path("TIE", "NORTH", 50, Crr.Iso),
                Path("NORTH", "GEN", 2),
                Path("TIE", "NORTH", 10) with
                {
                    Term = Days(1, 15),
                },
            ],
            positions
        );

        // 1 to 15 March has 13 days of 16 on-peak hours: (10 × 208 + 2 × 432) × $0.005.
        Assert.Equal(-14.72m, Assert.Single(Charges.HoldingFees(positions, payments, new FeeRules())).Amount);
    }

    [Fact]
    public void AShortfallIsSharedByFlowAmongThoseThatFlowWithIt()
    {
        // On 2_3_1: 60 MW, half of 60 MW, 10 MW against it, an option that lapses, and a path that does not cross it.
        Position[] positions =
        [
            Path("GEN", "SOUTH", 60),
            Path("GEN", "NORTH", 60),
            Path("GEN2", "TIE", 10),
            Path("GEN2", "TIE", 500) with
            {
                Hedge = Hedge.Option,
            },
            Path("TIE", "GEN", 99),
        ];
        var prices = Flat(3, ("TIE", 0), ("GEN", 0), ("NORTH", 5), ("SOUTH", 10), ("GEN2", 10));
        DayAheadConstraint line = new("2_3_1", null, Direction.Forward, [new(Peak, 10, 70), new(Peak + 1, 10, 200)]);

        var shared = Shortfalls.Of([line], new ConstraintFlows(Model, [line.Limit], positions, prices));

        Assert.Equal([new ConstraintAccount("2_3_1 forward", 2, 2700, 1600, 100)], shared.Constraints);
        Assert.Equal([66.67m, 33.33m, 0, 0, 0], shared.Shares);
    }

    [Fact]
    public void ASeasonsAuctionChargeIsSpreadByHoursToTheCent()
    {
        Award[] awards = [new("bid", AwardRole.Award, "A", "B", Mw.Truncate(1)) { Price = 100 }];
        IEnumerable<StatementLine> Lines(Crr crr) =>
            Enumerable
                .Range(1, 3)
                .SelectMany(month => Charges.Auction(awards, [crr], ProcessId.Monthly(2027, month), California));

        // 400, 384 and 432 of 1,216 hours.
        Assert.Equal([-32.89m, -31.58m, -35.53m], Lines(Held("A", "B", 1, Origin.Auction)).Select(line => line.Amount));
        Assert.Equal(100, Lines(Held("B", "A", 1, Origin.Sale)).Sum(line => line.Amount));
        Assert.Equal(
            [(Charge.Auction, 100), (Charge.ToCollateral, -100m)],
            Lines(Held("B", "A", 1, Origin.Auction))
                .GroupBy(line => line.Charge, (key, same) => (key, same.Sum(line => line.Amount)))
        );
    }

    [Theory]
    [InlineData(1000, 300, 700)]
    [InlineData(1000, 1300, 0)]
    public void UnawardedWheelingComesBackLessWhatItCovered(int unawarded, int covered, int refund) =>
        Assert.Equal(refund, Charges.WheelingRefund("LSE", unawarded, covered).Amount);

    internal static Position Path(string source, string sink, double mw, string holder = "LSE") =>
        new(holder, source, sink, MW(mw), Hedge.Obligation, TimeOfUse.On, MarchDays);

    internal static MonthPrices Flat(int month, params (string Location, decimal Price)[] flat)
    {
        var prices = new MonthPrices(California, ProcessId.Monthly(2027, month));
        foreach (var (location, price) in flat)
            Array.Fill(prices.Open(location), (long)(price * MonthPrices.PerDollar));
        return prices;
    }
}
