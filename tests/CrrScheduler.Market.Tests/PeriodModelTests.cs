using System.Text;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Merchant;
using CrrScheduler.Market.Releases;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Tests;

/// <summary>Base models whose ratings, interface limits and factors differ by month and time of use.</summary>
public class PeriodModelTests
{
    private const string Ratings = "branch,normal_mw,emergency_mw,months,tou\n";
    private const string Limits = "interface,type,forward_mw,reverse_mw,factor,months,tou\nPATH,path,500,,,,\n";
    private const string Factors = "apnode,type,pnode,factor,months,tou\nSOUTH,lap,L4,1,,\n";
    private const string PlainFactors = Factors + "NORTH,lap,L2,0.5,,\nNORTH,lap,L3,0.5,,\n";

    [Theory]
    [InlineData("2027_M03", TimeOfUse.On, 900, 0)]
    [InlineData("2027_M06", TimeOfUse.Off, 800, 950)]
    [InlineData("2027_M07", TimeOfUse.On, 700, 0)]
    [InlineData("2027_S02", TimeOfUse.On, 800, 900)]
    [InlineData("2027_S03", TimeOfUse.On, 700, 700)]
    [InlineData("2027_M12", TimeOfUse.On, 0, 0)]
    [InlineData("2027_S04", TimeOfUse.On, 900, 0)]
    public void A_month_has_its_own_rating_and_a_season_the_lowest(
        string period,
        TimeOfUse tou,
        double normal,
        double emergency
    )
    {
        var basis = Read(
            "ratings.csv",
            Ratings + "1_2_1,900,,,\n1_2_1,800,950,6-9,\n1_2_1,700,,7-8,on\n1_2_1,0,,12,\n"
        );

        var line = In(basis, period, tou).Network.Branches.Single(branch => branch.Name == "1_2_1");

        Assert.Equal((normal, emergency), (line.NormalMw, line.EmergencyMw));
    }

    [Fact]
    public void A_season_has_the_lowest_limit_in_each_direction_after_its_factor()
    {
        var basis = Read("interface-limits.csv", Limits + "ITC,intertie,100,80,,,\nITC,intertie,160,,0.5,Nov-Jan,\n");

        Assert.Equal((160, null, 0.5), Tie(In(basis, "2027_M01", TimeOfUse.On)));
        Assert.Equal((80, 80, 1), Tie(In(basis, "2027_S01", TimeOfUse.On)));
    }

    [Fact]
    public void A_season_has_the_mean_of_its_months_factors()
    {
        var basis = Read("apnodes.csv", PlainFactors + "NORTH,lap,L2,0.2,6,on\nNORTH,lap,L3,0.8,6,on\n");

        Assert.Equal([0.2, 0.8], North(In(basis, "2027_M06", TimeOfUse.On)));
        Assert.Equal([0.4, 0.6], North(In(basis, "2027_S02", TimeOfUse.On)));
        Assert.Equal([0.5, 0.5], North(In(basis, "2027_S02", TimeOfUse.Off)));
    }

    [Fact]
    public void Rows_for_each_time_of_use_need_no_plain_one()
    {
        var factors = Read("apnodes.csv", Factors + "NORTH,lap,L2,1,,on\nNORTH,lap,L3,1,,off\n");
        var limits = Read("interface-limits.csv", Limits + "ITC,intertie,100,,,,on\nITC,intertie,120,,,,off\n");

        Assert.Equal([0, 1], North(In(factors, "2027_M06", TimeOfUse.Off)));
        Assert.Equal((120, null, 1), Tie(In(limits, "2027_M06", TimeOfUse.Off)));
    }

    [Theory]
    [InlineData("Jun-Sep", "6-9")]
    [InlineData("june to September", "6-9")]
    [InlineData("6 \u2013 9", "6-9")]
    [InlineData("\"1, 2, 12\"", "1-2 12")]
    [InlineData("12-2", "1-2 12")]
    public void Months_are_read_as_people_write_them(string written, string meant) =>
        Assert.Equal(
            meant,
            Read("ratings.csv", $"{Ratings}1_2_1,800,,{written},\n").Variations.Ratings.Single().When.MonthList
        );

    [Theory]
    [InlineData("ratings.csv", Ratings + "1_2_1,800,,9-Jun,", "line 2, column months: expected months such as 6-9")]
    [InlineData("ratings.csv", Ratings + "1_2_1,800,,2027-06-09,", "expected months such as 6-9")]
    [InlineData("ratings.csv", Ratings + "1_2_1,800,,6-13,", "expected months such as 6-9")]
    [InlineData(
        "ratings.csv",
        Ratings + "1_2_1,800,,6-9,\n1_2_1,700,,9-10,",
        "both give the rating of 1_2_1 for September"
    )]
    [InlineData(
        "ratings.csv",
        Ratings + "1_2_1,800,,6-9,\n1_2_1,700,,,off",
        "both give the rating of 1_2_1 for June, off-peak"
    )]
    [InlineData("interface-limits.csv", Limits + "ITC,intertie,100,,,6-9,", "ITC has no row for January")]
    [InlineData(
        "apnodes.csv",
        PlainFactors + "NORTH,lap,L2,0.2,6,off",
        "line 5: the factors of NORTH sum to 0.7 in June, off-peak"
    )]
    public void What_leaves_a_value_in_doubt_is_refused(string name, string text, string fault) =>
        Assert.Contains(fault, Assert.Throws<BadInputException>(() => Read(name, text)).Message);

    [Fact]
    public void A_time_of_use_that_the_calendar_gains_keeps_the_values_of_its_hours_until_it_is_named()
    {
        var times = ChangingHoursTests.WithMidday("Monday to Saturday").TimesOfUse;
        var unnamed = Read("ratings.csv", Ratings + "1_2_1,700,,,on\n");
        var named = Read("ratings.csv", Ratings + "1_2_1,700,,,on\n1_2_1,600,,,midday\n");

        Assert.Equal(
            [700, 600, 600],
            [
                Rating(unnamed, new(TimeOfUse.Midday, 2028)),
                Rating(named, new(TimeOfUse.Midday, 2028)),
                Rating(named, new(TimeOfUse.On)),
            ]
        );
        Assert.Contains("no such time of use", Assert.Single(PeriodModel.Faults(named, California.TimesOfUse)).Cause);

        double Rating(NetworkModel basis, TouHours hours) =>
            PeriodModel.For(basis, times.During(Year2028.In(2028), hours), times).Network.Branches[0].NormalMw;
    }

    [Fact]
    public void A_retired_generator_leaves_its_hub_in_every_month()
    {
        var basis = Read(
            "apnodes.csv",
            PlainFactors + "HUB,hub,GEN,0.5,,\nHUB,hub,GEN2,0.5,,\nHUB,hub,GEN,0.9,6,\nHUB,hub,GEN2,0.1,6,\n"
        );

        var retired = ModelFiles.Read(
            ModelFiles.Write(new NodeRetirement("GEN", "GEN2", MarchDays.Start).Unbiddable(basis))
        );

        Assert.Equal(
            [new AggregateMember("GEN2", 1)],
            In(retired, "2027_M06", TimeOfUse.On).Aggregates.Single(each => each.Name == "HUB").Members
        );
    }

    [Fact]
    public void A_merchant_award_is_what_the_upgrade_adds_in_the_tightest_month()
    {
        var before = Read("interface-limits.csv", Limits + "ITC,intertie,100,80,,,\n");
        var after = Read("interface-limits.csv", Limits + "ITC,intertie,150,80,,,\nITC,intertie,120,80,,7,\n");
        var asked = OnPeak(new Nomination("n", "LSE", "TIE", "NORTH", MW(200), Hedge.Option));

        var crrs = new Upgrade("UP", "LSE", UpgradeKind.Merchant, MarchDays.Start, 1).Crrs(
            MarchDays.Start,
            before,
            after,
            [asked],
            [],
            Rules.Merchant,
            California.TimesOfUse
        );

        Assert.Equal(MW(20), Assert.Single(crrs).Mw);
    }

    [Fact]
    public void Settlement_takes_each_hours_flows_from_the_factors_of_its_time_of_use()
    {
        var basis = Read("apnodes.csv", PlainFactors + "NORTH,lap,L2,0.2,,off\nNORTH,lap,L3,0.8,,off\n");
        var models = TimesOfUse.Usual.ToDictionary(tou => tou, tou => In(basis, "2027_M03", tou));
        var positions = TimesOfUse
            .Usual.Select(tou => Position.Of(Held("GEN", "NORTH", 100) with { Tou = tou }))
            .ToList();

        var flows = ConstraintFlows.ByTimeOfUse(
            models,
            [new("2_3_1", null, Direction.Forward, 0)],
            positions,
            new(California, ProcessId.Monthly(2027, 3))
        );

        Assert.Equal([80, 50], flows.On(0, [0, 6]).Select(flow => Math.Round(flow.Net, 6)));
    }

    /// <summary>The example's model with one file replaced, as it comes back from the store.</summary>
    private static NetworkModel Read(string name, string text)
    {
        var files = ModelFiles
            .Write(Model)
            .Files.Where(file => file.Name != name)
            .Append(new InputFile(name, Encoding.UTF8.GetBytes(text)));
        return ModelFiles.Read(ModelFiles.Write(ModelFiles.Read(new FileSet(files))));
    }

    private static NetworkModel In(NetworkModel basis, string period, TimeOfUse tou) =>
        PeriodModel.For(
            basis,
            California.TimesOfUse.During(California.TermOf(MarketPeriod.Parse(period)), tou),
            California.TimesOfUse
        );

    private static (double?, double?, double) Tie(NetworkModel model) =>
        model
            .Interfaces.Where(limit => limit.Name == "ITC")
            .Select(limit => (limit.ForwardMw, limit.ReverseMw, limit.Factor))
            .Single();

    private static IEnumerable<double> North(NetworkModel model) =>
        model.Aggregates.Single(each => each.Name == "NORTH").Members.Select(member => member.Factor);
}
