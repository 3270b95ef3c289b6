using CrrScheduler.Market.LoadMigration;
using NodaTime;
using static CrrScheduler.Market.Tests.LoadMigration.Territory;

namespace CrrScheduler.Market.Tests.LoadMigration;

/// <summary>Seeded markets of four LSEs, through three migrations in a row.</summary>
public class MigrationPropertyTests
{
    private static readonly string[] Lses = ["A", "B", "C", "D"];
    private static readonly string[] Classes = [Homes, "Industrial", "Large8_13"];
    private static readonly LocalDate[] Months =
    [
        .. Enumerable.Range(0, 24).Select(month => new LocalDate(2027, 1, 1).PlusMonths(month)),
    ];

    [Fact]
    public void No_paths_net_MW_changes() =>
        EachRun((_, _, issued, _) => Assert.All(Net(issued, _ => ""), net => Assert.Equal(Mw.Zero, net.Value)));

    [Fact]
    public void No_LSE_loses_more_than_its_base() =>
        EachRun(
            (_, ledger, issued, _) =>
                Assert.All(
                    Net([.. ledger, .. issued.Where(crr => crr.Id.EndsWith(":loss", StringComparison.Ordinal))], crr =>
                        crr.Holder
                    ),
                    net => Assert.True(net.Value >= Mw.Zero, net.Key)
                )
        );

    [Fact]
    public void The_order_of_the_records_plays_no_part() =>
        EachRun(
            (udc, ledger, issued, transfers) =>
            {
                var random = new Random(transfers.Length);
                var shuffled = udc with { Customers = Shuffled(udc.Customers), Rates = Shuffled(udc.Rates) };
                Assert.Equal(issued, shuffled.Issued(Shuffled(ledger), Shuffled(transfers)));
                Assert.Distinct(issued.Select(crr => crr.Id));

                T[] Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => random.Next())];
            }
        );

    /// <summary>MW toward load, by path, time of use and month.</summary>
    private static IEnumerable<KeyValuePair<string, Mw>> Net(IEnumerable<Crr> crrs, Func<Crr, string> whose) =>
        (
            from crr in crrs
            from month in Months.Where(crr.Term.Contains)
            let isInward = crr.Sink is "NORTH" or "BAY"
            let path = isInward ? (crr.Source, crr.Sink) : (crr.Sink, crr.Source)
            select (Key: $"{whose(crr)} {path} {crr.Tou} {month.Year}-{month.Month}", Mw: isInward ? crr.Mw : -crr.Mw)
        ).AggregateBy(each => each.Key, Mw.Zero, (sum, each) => sum + each.Mw);

    private static void EachRun(Action<Territory, List<Crr>, List<Crr>, CustomerTransfer[]> check)
    {
        var count = 0;
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            List<Crr> ledger = [.. Enumerable.Range(0, 12).Select(_ => Award(random))];
            foreach (var effective in Months.Skip(random.Next(12)).Take(3))
            {
                // Counts are often smaller than the losses, as after a move back.
                var udc = new Territory([
                    .. from lse in Lses
                    from label in Classes
                    select new CustomerCount(Udc, lse, label, random.Next(60)),
                ])
                {
                    Effective = effective,
                    Rates =
                    [
                        .. Classes
                            .SelectMany(label => AllYear(label, 0))
                            .Select(rate => rate with { KwPerCustomer = random.Next(1, 900_000) / 997m }),
                    ],
                };
                CustomerTransfer[] transfers =
                [
                    .. Enumerable.Range(0, 10).SelectMany(number => Records(random, $"T{number}")),
                ];
                var issued = udc.Issued(ledger, transfers);
                check(udc, ledger, issued, transfers);
                ledger.AddRange(issued);
                count += issued.Count;
            }
        }

        Assert.True(count > 1000);
    }

    private static Crr Award(Random random)
    {
        var year = 2027 + random.Next(2);
        var isLong = random.Next(3) == 0;
        return new Crr(
            "",
            Lses[random.Next(4)],
            random.Next(2) == 0 ? "GEN" : "TIE",
            random.Next(2) == 0 ? "NORTH" : "BAY",
            new Mw(random.Next(500_000)),
            Hedge.Obligation,
            (TimeOfUse)random.Next(2),
            isLong ? Term.OfYear(year) : California.TermOf(MarketPeriod.Season(year, random.Next(1, 5))),
            isLong ? Origin.LongTerm : Origin.Seasonal
        );
    }

    private static CustomerTransfer[] Records(Random random, string id)
    {
        var from = random.Next(4);
        var sent = new CustomerTransfer(
            Udc,
            Classes[random.Next(3)],
            Lses[from],
            Lses[(from + random.Next(1, 4)) % 4],
            random.Next(70),
            id
        );
        return random.Next(5) switch
        {
            0 => [sent, sent],
            1 => [sent, sent with { IsCancelled = true }],
            _ => [sent],
        };
    }
}
