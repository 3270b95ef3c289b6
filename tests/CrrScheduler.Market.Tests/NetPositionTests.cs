using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Positions;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using NodaTime;

namespace CrrScheduler.Market.Tests;

/// <summary>The winter of 2027 has 400, 384 and 432 on-peak hours, 1,216 in all.</summary>
public class NetPositionTests
{
    private static readonly ClearingPrices Annual = Auction(Winter, 1216);
    private static readonly ClearingPrices Monthly = Auction(MarchDays, 864);
    private static readonly Dictionary<(string, string), decimal> Options = new() { [("TIE", "NORTH")] = 900 };

    [Fact]
    public void A_position_is_net_of_its_reverse_and_valued_month_by_month_at_the_last_auction()
    {
        Crr[] held = [Held("TIE", "NORTH", 10), Held("NORTH", "TIE", 4, Origin.Sale, MarchDays)];
        var paid = new Dictionary<HeldPath, decimal> { [new("NORTH", "TIE", TimeOfUse.On, Hedge.Obligation)] = 55 };

        var february = Assert.Single(On(new(2027, 2, 1), held, paid, Monthly, Annual));
        var march = Assert.Single(On(new(2027, 3, 31), held, paid, Monthly, Annual));

        // February is worth $1 an hour and March $2.
        Assert.Equal(
            new(
                "TIE",
                "NORTH",
                TimeOfUse.On,
                Hedge.Obligation,
                MW(10),
                new(2027, 2, 28),
                (10 * 384) + (6 * 864),
                true,
                55
            ),
            february
        );
        Assert.Equal((MW(6), 6 * 16 * 2), (march.Mw, march.Value));
    }

    [Fact]
    public void More_of_the_reverse_turns_the_path_round_and_as_much_leaves_nothing()
    {
        var turned = Assert.Single(
            On(MarchDays.Start, [Held("TIE", "NORTH", 10), Held("NORTH", "TIE", 11)], [], Monthly)
        );

        Assert.Equal(("NORTH", MW(1), -864), (turned.Source, turned.Mw, turned.Value));
        Assert.Empty(On(MarchDays.Start, [Held("TIE", "NORTH", 10), Held("NORTH", "TIE", 10)], [], Monthly));
    }

    [Fact]
    public void Months_that_no_auction_priced_are_not_taken_for_worthless()
    {
        Crr[] held = [Held("TIE", "NORTH", 1), Held("TIE", "SOUTH", 1)];

        Assert.Equal(
            [(864, false), (null, false)],
            On(Winter.Start, held, [], Monthly).Select(each => (each.Value, each.IsValuedInFull))
        );
    }

    [Fact]
    public void An_option_nets_only_against_its_own_sale_and_has_a_price_of_its_own()
    {
        Crr[] held =
        [
            Held("TIE", "NORTH", 10),
            Held("TIE", "NORTH", 5) with
            {
                Hedge = Hedge.Option,
            },
            (Held("TIE", "NORTH", 2) with { Hedge = Hedge.Option }).GivenUp(),
            Held("NORTH", "TIE", 2) with
            {
                Hedge = Hedge.Option,
            },
        ];

        Assert.Equal(
            [
                ("NORTH", Hedge.Option, MW(2), null),
                ("TIE", Hedge.Obligation, MW(10), 8640),
                ("TIE", Hedge.Option, MW(3), 3 * 900),
            ],
            On(MarchDays.Start, held, [], Monthly).Select(each => (each.Source, each.Hedge, each.Mw, each.Value))
        );
    }

    [Theory]
    [InlineData(Hedge.Obligation, -6)]
    [InlineData(Hedge.Option, 0)]
    public void Each_priced_hour_of_a_position_pays_its_spread(Hedge hedge, int second)
    {
        var prices = new MonthPrices(California, ProcessId.Monthly(2027, 3));
        Array.Fill(prices.Open("TIE"), MonthPrices.PerDollar);
        new[] { 9, 5, -2 }.Select(dollars => dollars * MonthPrices.PerDollar).ToArray().CopyTo(prices.Open("NORTH"), 5);

        var hours = HourlyPayment.Of(Position.Of(Held("TIE", "NORTH", 2) with { Hedge = hedge }), prices);

        // Hour 6 is off-peak, and from hour 9 on the sink has no price.
        Assert.Equal([new(MarchDays.Start, 7, 1, 5, 8), new(MarchDays.Start, 8, 1, -2, second)], hours);
    }

    private static ClearingPrices Auction(Term term, decimal price) =>
        new($"{term}", term, TimeOfUse.On, new Dictionary<string, decimal> { ["TIE"] = price, ["NORTH"] = 0 });

    private static List<NetPosition> On(
        LocalDate day,
        Crr[] held,
        Dictionary<HeldPath, decimal> paid,
        params ClearingPrices[] auctions
    ) =>
        NetPosition.On(
            day,
            Position.Net(held, new Term(day, LocalDate.MaxIsoValue)),
            new AuctionValues([.. auctions.Select(each => new PathPrices(each, Options))], California),
            paid
        );
}
