using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Orders;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Orders;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Orders;

public class PortfolioFilesTests
{
    private static readonly MarketPeriod[] March = [MarketPeriod.Month(2027, 3)];
    private static readonly MarketPeriod[] Seasons = [MarketPeriod.Season(2027, 1), MarketPeriod.Season(2027, 2)];

    [Theory]
    [InlineData("")]
    [InlineData("2027_m03")]
    [InlineData("2027-03")]
    [InlineData("Mar-27")]
    [InlineData("3/1/2027")]
    public void A_month_and_the_participant_need_not_be_spelled_out(string period)
    {
        var file = Named("n.csv", $"id,source,sink,mw,tou,period\nN1,gen_a,lap,5,Peak,{period}\n");
        var order = new Order<Nomination>(March[0], TimeOfUse.On, new("N1", "P", "GEN_A", "LAP", new Mw(5000)));
        Assert.Equal([new(order, "n.csv, line 2")], PortfolioFiles.ReadNominations(file, Model, "P", March));
    }

    [Theory]
    [InlineData("id,source,sink,mw,tou\nN1,GEN_A,LAP,5,on", "the column period is missing")]
    [InlineData("id,source,sink,mw,tou,period\nN1,GEN_A,LAP,5,on,2028_S01", "expected one of 2027_S01, 2027_S02")]
    [InlineData(
        "id,source,sink,mw,tou,period,participant\nN1,GEN_A,LAP,5,on,Q1,Q",
        "expected P, whose orders these are"
    )]
    [InlineData(
        "id,source,sink,mw,tou,period\nN1,GEN_A,LAP,5,on,Q1\nN1,GEN_A,SUB,5,on,Q1",
        "line 3, column id: 'N1' is listed twice"
    )]
    public void A_portfolio_that_does_not_fit_its_market_is_refused(string text, string fault) =>
        Assert.Contains(
            fault,
            Refusal(() => PortfolioFiles.ReadNominations(Named("n.csv", text), Model, "P", Seasons))
        );

    [Fact]
    public void One_id_serves_each_period_and_tou_and_survives_a_download()
    {
        var bid = new Bid("=B", "P", Side.Buy, "GEN_A", "LAP", [new(Mw.Zero, -1), new(new Mw(1234), -2.5m)]);
        Order<Bid>[] orders =
        [
            new(Seasons[0], TimeOfUse.On, bid),
            new(Seasons[0], TimeOfUse.Off, bid),
            new(Seasons[1], TimeOfUse.On, bid),
        ];
        var file = new InputFile("b.csv", PortfolioFiles.Write(orders.Reverse()));

        Assert.Contains("\n'=B,P,buy,GEN_A,LAP,1.234,-2.50,2027_S01,on\n", file.Text());
        var read = PortfolioFiles.ReadBids(file, Model, "P", Seasons).Select(order => order.Value).ToList();
        Assert.Equal(orders, read.Select(order => order with { Value = order.Value with { Points = bid.Points } }));
        Assert.All(read, order => Assert.Equal(bid.Points, order.Value.Points));
    }

    [Fact]
    public void With_a_list_for_faults_only_the_bids_that_read_whole_are_returned()
    {
        var file = Named(
            "b.csv",
            """
            id,side,source,sink,mw,price,tou
            A,buy,GEN_A,LAP,0,9,on
            B,buy,GEN_A,LAP,0,9,on
            C,buy,GEN_A,LAP,0,9,on
            A,buy,GEN_A,LAP,1,8,on
            B,buy,GEN_A,LAP,1,8,on
            C,buy,GEN_A,LAP,1,8,on
            B,buy,GEN_A,LAP,2,oops,on
            C,buy,GEN_A,LAP,2,7,oops
            """
        );
        var faults = new List<Fault>();
        Assert.Equal("A", PortfolioFiles.ReadBids(file, Model, "P", March, faults).Single().Value.Value.Id);
        Assert.Equal(["b.csv, line 8, column price", "b.csv, line 9, column tou"], faults.Select(fault => fault.Place));
    }

    [Fact]
    public void A_fault_in_a_curve_has_its_own_line_where_the_rows_are_apart() =>
        Assert.StartsWith(
            "b.csv, line 6: bid A",
            Refusal(() =>
                OrderFiles.ReadBids(
                    Named(
                        "b.csv",
                        """
                        id,side,source,sink,mw,price
                        A,buy,X,Y,0,9
                        A,buy,X,Y,1,8
                        B,buy,X,Y,0,9
                        B,buy,X,Y,1,8
                        A,buy,X,Y,2,10
                        """
                    ),
                    null,
                    "P"
                )
            )
        );

    [Fact]
    public void A_templates_examples_are_never_taken_for_orders()
    {
        var template = Encoding.UTF8.GetString(CsvFile.Write(PortfolioFiles.Template(MarketKind.Auction, March[0])));
        var filled = template.Replace("SOURCE_NAME", "GEN_A").Replace("SINK_NAME", "LAP");

        Assert.StartsWith("b.csv: holds only the template's example", Refusal(() => Read(template)));
        Assert.Equal("MINE", Assert.Single(Read($"{template}MINE,,buy,GEN_A,LAP,5,1,,on")).Value.Value.Id);
        Assert.StartsWith("b.csv, line 2: is marked as the template's example", Refusal(() => Read(filled)));
        Assert.Equal(
            [25.0, 40],
            Read(filled.Replace(ExampleRows.Note, "")).Select(bid => bid.Value.Value.Mw.ToDouble())
        );

        static IReadOnlyList<Placed<Order<Bid>>> Read(string text) =>
            PortfolioFiles.ReadBids(Named("b.csv", text), Model, "P", March);
    }

    [Fact]
    public void A_bid_for_an_option_is_not_taken_for_an_obligation()
    {
        const string Header = "id,side,source,sink,mw,price,hedge\n";

        Assert.Equal(
            [Hedge.Option, Hedge.Obligation],
            Read("A,buy,X,Y,5,9,Option\nB,buy,X,Y,5,9,").Select(bid => bid.Value.Hedge)
        );
        Assert.Contains("bid A has another hedge", Refusal(() => Read("A,buy,X,Y,0,9,option\nA,buy,X,Y,5,9,")));

        static IReadOnlyList<Placed<Bid>> Read(string rows) =>
            OrderFiles.ReadBids(Named("b.csv", Header + rows), null, "P");
    }
}
