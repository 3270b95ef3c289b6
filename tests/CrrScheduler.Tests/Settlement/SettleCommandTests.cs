using CrrScheduler.Commands;

namespace CrrScheduler.Tests.Settlement;

public sealed class SettleCommandTests : IDisposable
{
    private const string Holdings = """
        id,holder,source,sink,mw,hedge,tou,start,end,origin
        LONG,X,A,B,1.5,obligation,off,2027-01-01,2027-06-30,long-term
        LONG,X,A,B,1.5,obligation,off,2027-07-01,2027-12-31,long-term
        OPTION,X,b,a,2,option,off,2027-11-01,2027-11-30,merchant
        PEAK,X,A,ELSEWHERE,9,obligation,on,2027-01-01,2027-12-31,seasonal
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task Short_and_long_days_pay_for_each_of_their_hours()
    {
        // B costs $1 more than A, but $10 less in the repeated hour. Both days are Sundays.
        var (code, output, _) = await SettleAsync(without: null);

        Assert.Equal((0, "id,hours,amount\nLONG,48,55.50\nOPTION,25,20.00\nPEAK,0,0.00\n"), (code, output));
    }

    [Theory]
    [InlineData("2027-11-07,25,B", "B: no congestion price for 2027-11-07, hour 25")]
    [InlineData("2027-03-14,12,", "A: no congestion price for 2027-03-14, hour 12")]
    [InlineData(",B,", "B: this node has no congestion prices in 2027-03")]
    public async Task A_missing_hour_or_node_is_named_and_nothing_is_paid(string without, string fault)
    {
        var (code, output, error) = await SettleAsync(without);

        Assert.Equal((2, ""), (code, output));
        Assert.Contains(fault, error, StringComparison.Ordinal);
    }

    private async Task<(int Code, string Output, string Error)> SettleAsync(string? without)
    {
        string[] args =
        [
            "settle",
            Write("holdings.csv", [Holdings]),
            "--prices",
            Day("2027-03-14", Enumerable.Range(1, 24).Except([3])),
            Day("2027-11-07", Enumerable.Range(1, 25)),
            "--format",
            "csv",
        ];
        using StringWriter output = new(),
            error = new();
        return (await CommandLine.RunAsync(args, output, error), output.ToString(), error.ToString());

        string Day(string date, IEnumerable<int> hours) =>
            Write(
                $"{date}.csv",
                hours
                    .SelectMany(hour =>
                        new[] { $"{date},{hour},A,MCC,0", $"{date},{hour},B,MCC,{(hour == 25 ? -10 : 1)}" }
                    )
                    .Where(row => without is null || !row.Contains(without, StringComparison.Ordinal))
                    .Prepend("OPR_DT,OPR_HR,NODE,LMP_TYPE,MW")
            );
    }

    private string Write(string name, IEnumerable<string> lines)
    {
        var path = Path.Combine(folder.FullName, name);
        File.WriteAllLines(path, lines);
        return path;
    }
}
