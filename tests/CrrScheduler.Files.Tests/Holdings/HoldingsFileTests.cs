using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Holdings;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Holdings;

public class HoldingsFileTests
{
    public const string Text = """
        id,holder,source,sink,mw,hedge,tou,start,end,origin
        L1,P,GEN_A,LAP,7.142,obligation,off,2027-01-01,2027-12-31,long-term
        L1,P,GEN_A,LAP,7.142,obligation,off,2028-01-01,2028-12-31,long-term

        """;

    private static readonly Crr First = new(
        "L1",
        "P",
        "GEN_A",
        "LAP",
        new Mw(7142),
        Hedge.Obligation,
        TimeOfUse.Off,
        Term.OfYear(2027),
        Origin.LongTerm
    );

    [Fact]
    public void Holdings_are_written_sorted_in_the_promised_columns_and_read_back()
    {
        Crr[] held = [First, First with { Term = Term.OfYear(2028) }];
        Assert.Equal(Text, Encoding.UTF8.GetString(CsvFile.Write(HoldingsFile.Table(held.Reverse()))));
        Assert.Equal(held, HoldingsFile.Read(Named("h.csv", Text), Model).Select(crr => crr.Value));
    }

    [Fact]
    public void The_hub_is_written_on_request()
    {
        var file = new InputFile(
            "h.csv",
            CsvFile.Write(HoldingsFile.Table([First with { Hub = "HUB" }], withHub: true))
        );
        Assert.Equal("HUB", HoldingsFile.Read(file).Single().Value.Hub);
    }

    [Theory]
    [InlineData("2028-01-01", "2027-12-31", "line 3: L1 is listed twice for the same days, here and in line 2")]
    [InlineData("2028-12-31", "2027-12-31", "line 3, column end: the term ends before it starts")]
    [InlineData("long-term", "gift", "line 2, column origin: expected seasonal, long-term,")]
    [InlineData("GEN_A", "GEN_B", "did you mean GEN_A?")]
    public void Holdings_that_cannot_be_are_refused(string from, string to, string fault) =>
        Assert.Contains(fault, Refusal(() => HoldingsFile.Read(Named("h.csv", Text.Replace(from, to)), Model)));
}
