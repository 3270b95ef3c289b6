using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Credit;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Money;
using CrrScheduler.Market.Orders;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Market.Trades;

namespace CrrScheduler.Market.Tests;

public class OptionTests
{
    private static readonly TermHours OnPeakMarch = new(MarchDays, TimeOfUse.On);
    private static readonly Crr Thirty = Held("GEN", "NORTH", 30, Origin.Merchant) with { Hedge = Hedge.Option };
    private static readonly Lot Ten = new("GEN", "NORTH", MW(10), TimeOfUse.On, MarchDays.Start, MarchDays.End)
    {
        Hedge = Hedge.Option,
    };

    [Fact]
    public void Options_are_bought_only_where_the_rules_allow_and_offered_by_whoever_holds_one()
    {
        var allowed = Rules with { Orders = new() { OptionBids = true } };

        Assert.Contains("sell no options", Assert.Single(Causes(Rules, Order("a", Side.Buy, 5, 1))));
        Assert.Empty(Causes(allowed, Order("a", Side.Buy, 5, 1)));
        Assert.Empty(Causes(Rules, Order("a", Side.Sell, 30, 1)));
        Assert.Contains("holds 30.000 MW", Assert.Single(Causes(Rules, Order("a", Side.Sell, 30.001, 1))));
        Assert.Contains(
            "holds 0.000 MW",
            Assert.Single(Causes(Rules, Order("a", Side.Sell, 1, 1) with { Hedge = Hedge.Obligation }))
        );

        static IEnumerable<string> Causes(MarketRules rules, Bid bid) =>
            new BidRules("LSE", new Dictionary<MarketPeriod, Term> { [March] = MarchDays }, [Thirty], Places, rules)
                .Faults(Lines([OnPeak(bid)]))
                .Select(fault => fault.Cause);
    }

    [Fact]
    public void An_option_and_an_obligation_on_one_path_are_each_charged_their_own_price()
    {
        Bid[] bids =
        [
            Order("LSE:a", Side.Buy, 2, 9),
            Order("LSE:b", Side.Buy, 3, 9) with
            {
                Hedge = Hedge.Obligation,
            },
            Order("LSE:c", Side.Sell, 10, 1),
        ];
        Award[] awards =
        [
            .. bids.Select(bid => new Award(
                bid.Id,
                AwardRole.Award,
                "GEN",
                "NORTH",
                bid.Mw,
                bid.Hedge == Hedge.Option ? 7 : 4
            )),
        ];
        var issued = new Issuance(MarketName.Parse("AUC_MN_2027_M03"), March, MarchDays, TimeOfUse.On).Of(
            new MarketCase(MarketKind.Auction, Model) { Bids = bids },
            new ClearingResult(MarketKind.Auction, awards, [])
        );

        Assert.Equal(
            ("GEN", "NORTH", MW(-10), Hedge.Option, Origin.Sale),
            (issued[2].Source, issued[2].Sink, issued[2].Mw, issued[2].Hedge, issued[2].Origin)
        );
        Assert.Equal(
            [-14, -12, 70],
            Charges.Auction(awards, issued, ProcessId.Monthly(2027, 3), California).Select(line => line.Amount)
        );
        Assert.Equal([-14, -12, 70], MoneyChecks.Priced(awards, issued).Select(each => each.Amount));
    }

    [Fact]
    public void A_traded_option_pays_its_buyer_and_loads_the_grid_as_before()
    {
        Crr[] ledger = [Thirty, .. Ten.Transfer("T", "LSE", "OTHER")];
        var prices = new MonthPrices(California, ProcessId.Monthly(2027, 3));
        Array.Fill(prices.Open("GEN"), 0);
        Array.Fill(prices.Open("NORTH"), -MonthPrices.PerDollar);
        prices.Open("NORTH")[6] = 5 * MonthPrices.PerDollar;
        var positions = Position.Net(ledger, MarchDays);

        Assert.Equal(
            [("LSE", 100m), ("OTHER", 50m)],
            positions.Zip(new Payments(prices).Of(positions), (held, paid) => (held.Holder, paid.Amount))
        );
        Assert.Equal(
            (MW(30), Hedge.Option),
            FixedCrrs.For(ledger, OnPeakMarch).Select(row => (row.Mw, row.Hedge)).Single()
        );
        Assert.Equal(MW(20), Sellable.Of("LSE", ledger, OnPeakMarch, Hedge.Option)[("GEN", "NORTH")]);
        Assert.Empty(ConservedCheck.Of("T", ledger[1..]));
    }

    [Fact]
    public void The_reverse_option_cancels_nothing()
    {
        var reverse = Thirty with { Id = "R", Source = "NORTH", Sink = "GEN" };

        Assert.Equal(2, Sellable.Of("LSE", [Thirty, reverse], OnPeakMarch, Hedge.Option).Count);
        Assert.Equal(2, ConservedCheck.Of("T", [Thirty, reverse]).Count());
    }

    [Fact]
    public void The_gate_finds_an_option_that_is_sold_without_being_held()
    {
        var sale = Ten.Transfer("T", "LSE", "OTHER").Skip(1).ToList();

        Assert.Empty(CoveredCheck.Of("T", sale, _ => [Thirty], California.TimesOfUse));
        Assert.Equal(
            10,
            Assert
                .Single(
                    CoveredCheck.Of("T", sale, _ => [Thirty with { Hedge = Hedge.Obligation }], California.TimesOfUse)
                )
                .Amount
        );
    }

    [Fact]
    public void An_option_exposes_its_price_and_no_margin()
    {
        Assert.Equal(
            2_500,
            BidExposure.Of(
                Order("a", Side.Buy, 100, 0) with
                {
                    Points = [new(Mw.Zero, 100), new(MW(100), 0)],
                },
                margin: 20
            )
        );
        Assert.Equal(0, BidExposure.Of(Order("a", Side.Sell, 100, -5), margin: 20));
    }

    private static Bid Order(string id, Side side, double mw, decimal price) =>
        new(id, "LSE", side, "GEN", "NORTH", [new(Mw.Zero, price), new(MW(mw), price)]) { Hedge = Hedge.Option };
}
