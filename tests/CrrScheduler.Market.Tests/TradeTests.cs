using CrrScheduler.Market.Trades;
using NodaTime;

namespace CrrScheduler.Market.Tests;

public sealed class TradeTests
{
    private static readonly Lot Ten = new("GEN", "NORTH", MW(10), TimeOfUse.On, Day(10), Day(20));

    [Fact]
    public void Trades_conserve_mw_in_every_hour_and_leave_nobody_below_zero()
    {
        var random = new Random(3);
        var made = 0;
        string[] holders = ["LSE", "B", "C"];
        List<Crr> ledger =
        [
            Held("GEN", "NORTH", 100, term: MarchDays),
            Held("GEN", "NORTH", 40, term: MarchDays) with
            {
                Tou = TimeOfUse.Off,
            },
        ];
        for (var i = 0; i < 300; i++)
        {
            var first = random.Next(1, 32);
            var seller = random.Next(3);
            var lot = new Lot(
                "GEN",
                "NORTH",
                new(random.Next(1, 30_000)),
                (TimeOfUse)random.Next(2),
                Day(first),
                Day(random.Next(first, 33))
            );
            if (lot.Obstacle(holders[seller], ledger, []) is null)
                ledger.AddRange(lot.Transfer($"T{made++}", holders[seller], holders[(seller + random.Next(1, 3)) % 3]));
        }

        Assert.InRange(made, 50, 299);
        Assert.All(California.HoursOf(Days(1, 33)), hour =>
        {
            var nets = ledger
                .Where(crr => crr.Tou == hour.Tou && crr.Term.Contains(hour.Date))
                .GroupBy(crr => crr.Holder)
                .Select(holder => holder.Sum(crr => crr.Source == "GEN" ? crr.Mw : -crr.Mw))
                .ToList();
            Assert.Equal(
                MW(
                    !MarchDays.Contains(hour.Date) ? 0
                    : hour.Tou == TimeOfUse.On ? 100
                    : 40
                ),
                nets.Sum()
            );
            Assert.DoesNotContain(nets, net => net < Mw.Zero);
        });
    }

    [Fact]
    public void What_is_offered_for_sale_cannot_be_traded()
    {
        Crr[] held = [Held("GEN", "NORTH", 15)];

        Assert.Null(Ten.Obstacle("LSE", held, [Held("NORTH", "GEN", 5, Origin.Sale, MarchDays)]));
        Assert.Contains(
            "has offered 5.001 MW",
            Ten.Obstacle("LSE", held, [Held("NORTH", "GEN", 5.001, Origin.Sale, MarchDays)])
        );
    }

    [Theory]
    [InlineData(Origin.Etc, Hedge.Obligation, "existing rights cannot be traded")]
    [InlineData(Origin.Tor, Hedge.Option, "existing rights cannot be traded")]
    [InlineData(Origin.Merchant, Hedge.Option, "its options there are traded as such")]
    public void Existing_rights_stay_with_their_holder_and_an_option_is_no_obligation(
        Origin origin,
        Hedge hedge,
        string cause
    ) => Assert.EndsWith(cause, Ten.Obstacle("LSE", [Held("GEN", "NORTH", 15, origin) with { Hedge = hedge }], []));

    [Fact]
    public void Every_fault_of_a_lot_is_listed()
    {
        Assert.Empty(Ten.Faults(Day(9), Rules));
        Assert.Equal(
            ["sink", "mw", "start", "end"],
            new Lot("GEN", "GEN", Mw.Zero, TimeOfUse.On, Day(10), Day(9))
                .Faults(Day(10), Rules)
                .Select(fault => fault.Place)
        );
    }

    private static LocalDate Day(int ofMarch) => Days(ofMarch, ofMarch).Start;
}
