using CrrScheduler.Market.LoadMigration;
using NodaTime;
using static CrrScheduler.Market.Tests.LoadMigration.Territory;

namespace CrrScheduler.Market.Tests.LoadMigration;

public class MigrationTests
{
    private static readonly Territory Hundred = Serving(("LSE", 100));

    [Fact]
    public void Nine_transfers_in_six_classes_net_to_five_losses()
    {
        (string Class, int Customers, decimal Kw, string From, string To)[] table =
        [
            ("Residential", 200, 5, "1", "2"),
            ("Residential", 600, 5, "1", "3"),
            ("Small_com", 500, 10, "2", "4"),
            ("Small_com", 450, 10, "4", "3"),
            ("Med_com", 5, 200, "1", "2"),
            ("Med_com", 35, 200, "2", "3"),
            ("Agricultural", 5, 800, "3", "1"),
            ("Industrial", 4, 850, "3", "2"),
            ("Large8_13", 1, 8000, "1", "3"),
        ];
        var udc = new Territory([]) { Rates = [.. table.SelectMany(row => AllYear(row.Class, row.Kw)).Distinct()] };

        var losses = udc.Losses([
            .. table.Select(row => new CustomerTransfer(Udc, row.Class, row.From, row.To, row.Customers)),
        ]);

        Assert.All(Slots, slot =>
            Assert.Equal(
                [("1", "2", 2m), ("1", "3", 7m), ("2", "3", 3.6m), ("2", "4", 5m), ("4", "3", 4.5m)],
                losses.Where(loss => (loss.Season, loss.Tou) == slot).Select(loss => (loss.From, loss.To, loss.Mw))
            )
        );
    }

    [Fact]
    public void Two_losses_of_a_tenth_take_750_to_675_and_then_607_and_a_half()
    {
        List<Crr> ledger = [Held("GEN", "NORTH", 750)];
        ledger.AddRange(Hundred.Issued(ledger, Move("LSE", "B", 10)));
        var second = (Serving(("LSE", 90)) with { Effective = new(2027, 3, 1) }).Issued(ledger, Move("LSE", "B", 9));

        Assert.Equal(["B GEN>NORTH 67.500", "LSE NORTH>GEN 67.500"], second.Select(Spelt));
        Assert.All(second, crr => Assert.Equal((MarchDays, Origin.SeasonalMigration), (crr.Term, crr.Origin)));
        Assert.Equal(MW(675), Sellable.Of("LSE", ledger, MarchDays, TimeOfUse.On)[("GEN", "NORTH")]);
        Assert.Equal(MW(607.5), Sellable.Of("LSE", [.. ledger, .. second], MarchDays, TimeOfUse.On)[("GEN", "NORTH")]);
    }

    [Fact]
    public void A_share_is_truncated_once_and_this_runs_gains_are_no_part_of_the_base()
    {
        Crr[] ledger =
        [
            Held("GEN", "NORTH", 100),
            Held("TIE", "NORTH", 150) with
            {
                Holder = "B",
            },
            Held("HUB", "NORTH", 170) with
            {
                Holder = "C",
            },
        ];

        var issued = Serving(("LSE", 140), ("B", 200), ("C", 400))
            .Issued(ledger, Move("B", "C", 20), Move("LSE", "B", 10), Move("B", "C", 5));

        Assert.Equal(
            ["C TIE>NORTH 18.750", "B NORTH>TIE 18.750", "B GEN>NORTH 7.142", "LSE NORTH>GEN 7.142"],
            issued.Select(Spelt)
        );
    }

    [Fact]
    public void A_third_of_300_is_exactly_100() =>
        Assert.Equal(MW(100), Serving(("LSE", 3)).Issued([Held("GEN", "NORTH", 300)], Move("LSE", "B", 1))[0].Mw);

    [Fact]
    public void Only_seasonal_and_long_term_allocations_in_the_territory_that_have_not_ended_move()
    {
        Crr[] ledger =
        [
            .. Enum.GetValues<Origin>().Select(origin => Held("GEN", "BAY", 100, origin)),
            Held("GEN", "SOUTH", 100),
            Held("TIE", "NORTH", 100, term: new Term(Winter.Start, new LocalDate(2027, 1, 31))),
        ];

        Assert.Equal(
            [("B GEN>BAY 20.000", Origin.SeasonalMigration), ("B GEN>BAY 20.000", Origin.LongTermMigration)],
            Hundred
                .Issued(ledger, Move("LSE", "B", 10))
                .Where(crr => crr.Holder == "B")
                .Select(crr => (Spelt(crr), crr.Origin))
        );
    }

    [Fact]
    public void A_year_long_row_moves_season_by_season_each_at_its_own_share()
    {
        var udc = new Territory([new(Udc, "LSE", Homes, 100), new(Udc, "LSE", "Agricultural", 1)])
        {
            Effective = new(2027, 8, 1),
            Rates =
            [
                .. AllYear(Homes, 1000),
                .. AllYear("Agricultural", 0)
                    .Select(rate => rate with { KwPerCustomer = rate.Season == 3 ? 100_000 : 0 }),
            ],
        };
        Crr[] ledger =
        [
            Held("GEN", "NORTH", 100, Origin.LongTerm, Term.OfYear(2027)),
            Held("GEN", "NORTH", 40, term: California.TermOf(MarketPeriod.Season(2028, 1))),
        ];

        Assert.Equal(
            ["2027-08-01 to 2027-09-30 5.000", "2027-10-01 to 2027-12-31 10.000", "2028-01-01 to 2028-03-31 4.000"],
            udc.Issued(ledger, Move("LSE", "B", 10))
                .Where(crr => crr.Holder == "B")
                .Select(crr => $"{crr.Term} {crr.Mw}")
        );
    }

    [Fact]
    public void A_hub_pair_moves_together_and_keeps_its_hub_the_second_time_too()
    {
        List<Crr> ledger =
        [
            Held("HUB", "NORTH", 50),
            Held("NORTH", "GEN", 10) with
            {
                Hub = "HUB",
            },
            Held("GEN", "NORTH", 30),
        ];
        ledger.AddRange(Hundred.Issued(ledger, Move("LSE", "B", 50)));

        Assert.Equal(
            [
                "B GEN>NORTH 7.500 ",
                "LSE NORTH>GEN 7.500 ",
                "B HUB>NORTH 12.500 ",
                "LSE NORTH>HUB 12.500 ",
                "B NORTH>GEN 2.500 HUB",
                "LSE GEN>NORTH 2.500 HUB",
            ],
            Hundred.Issued(ledger, Move("LSE", "B", 50)).Select(crr => $"{Spelt(crr)} {crr.Hub}")
        );
    }

    [Fact]
    public void What_the_ISO_holds_for_a_loser_is_part_of_its_base()
    {
        var issued = Hundred.Issued(
            [Held("GEN", "NORTH", 80, Origin.SeasonalMigration) with { Holder = Crr.Iso, HeldFor = "LSE" }],
            Move("LSE", "B", 25)
        );

        Assert.Equal(
            [("B GEN>NORTH 20.000", null), ("ISO NORTH>GEN 20.000", "LSE")],
            issued.Select(crr => (Spelt(crr), crr.HeldFor))
        );
    }

    [Fact]
    public void An_operators_move_nets_with_customers_and_cannot_take_more_than_the_base()
    {
        Crr[] ledger = [Held("GEN", "NORTH", 100)];
        var udc = Hundred with { Entered = [new(Udc, "LSE", "B", 1, TimeOfUse.On, MW(12.5))] };
        Assert.Equal("B GEN>NORTH 10.500", Spelt(udc.Issued(ledger, Move("B", "LSE", 2))[0]));

        udc = Hundred with { Entered = [new(Udc, "LSE", "B", 1, TimeOfUse.On, MW(100))] };
        Assert.Equal(
            [MW(80), MW(20)],
            udc.Issued(ledger, Move("LSE", "C", 25)).Where(crr => crr.Holder != "LSE").Select(crr => crr.Mw)
        );
    }

    [Fact]
    public void Two_UDCs_in_one_LAP_share_the_base()
    {
        var losses = Hundred.Losses(Move("LSE", "B", 70));
        var migration = new Migration(
            Hundred.Effective,
            California,
            [Held("GEN", "NORTH", 10)],
            new[] { Udc, "OTHER" }.ToLookup(udc => udc, _ => "NORTH")
        );

        Assert.Equal(
            [MW(7), MW(3)],
            migration
                .Moves([.. losses, .. losses.Select(loss => loss with { Udc = "OTHER" })])
                .Select(move => move.Gained.Mw)
        );
    }

    [Theory]
    [InlineData(2026, 8, 2027, 7, false)]
    [InlineData(2026, 8, 2027, 8, true)]
    [InlineData(2027, 7, 2027, 8, true)]
    [InlineData(2027, 8, 2028, 1, false)]
    public void Rates_are_due_with_the_filing_made_in_July(
        int ratesYear,
        int ratesMonth,
        int year,
        int month,
        bool areDue
    ) => Assert.Equal(areDue, new MigrationRules().AreRatesDue(new(ratesYear, ratesMonth, 1), new(year, month, 1)));
}
