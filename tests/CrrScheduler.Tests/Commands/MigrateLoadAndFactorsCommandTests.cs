using CrrScheduler.Commands;

namespace CrrScheduler.Tests.Commands;

/// <summary><c>crr migrate-load</c> and <c>crr factors</c>, which need no market.</summary>
public sealed class MigrateLoadAndFactorsCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public MigrateLoadAndFactorsCommandTests()
    {
        Write(
            "holdings.csv",
            "id,holder,source,sink,mw,hedge,tou,start,end,origin\n1,LSE1,A,X,100,obligation,on,2027-04-01,2027-06-30,seasonal"
        );
        Write("udcs.csv", "udc,sink\nU,x");
        Write("customers.csv", "udc,lse,class,customers\nU,lse1,residential,28000\nU,LSE2,Residential,0");
        Write("rates.csv", "udc;class;season;tou;kW per customer\nU;RESIDENTIAL;2;On-Peak;5,0");
        Write("transfers.csv", "udc,class,from,to,customers\nU,Residential,LSE1,LSE2,2000");
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task The_issued_CRRs_are_printed_as_holdings() =>
        Assert.Equal(
            (
                0,
                """
                id,holder,source,sink,mw,hedge,tou,start,end,origin
                LOAD_MIGRATION_2027_M05:U:LSE1:LSE2:0001:gain,LSE2,A,X,7.142,obligation,on,2027-05-01,2027-06-30,seasonal-migration
                LOAD_MIGRATION_2027_M05:U:LSE1:LSE2:0001:loss,LSE1,X,A,7.142,obligation,on,2027-05-01,2027-06-30,seasonal-migration
                """
            ),
            await MigrateAsync()
        );

    [Theory]
    [InlineData(
        "transfers.csv",
        "udc,class,from,to,customers\nU,Residential,LSE1,LSE9,1",
        "transfers.csv, line 2, column to: unknown LSE 'LSE9'"
    )]
    [InlineData(
        "transfers.csv",
        "udc,class,from,to,customers\nV,Residential,LSE1,LSE2,1",
        "transfers.csv, line 2, column udc: unknown UDC 'V'"
    )]
    [InlineData(
        "transfers.csv",
        "udc,class,from,to,customers\nU,Residential,LSE1,LSE2,-1",
        "line 2, column customers: expected a whole number"
    )]
    [InlineData(
        "transfers.csv",
        "udc,class,from,to,customers,status\nU,Residential,LSE1,LSE2,1,canceld",
        "line 2, column status: expected cancelled"
    )]
    [InlineData(
        "rates.csv",
        "udc,class,season,tou,kw_per_customer\nU,Residential,2,off,5",
        "line 2: rates.csv has no rate for Residential in U: season 2 on-peak"
    )]
    [InlineData(
        "rates.csv",
        "udc,class,season,tou,kw_per_customer\nU,Residential,2,on,5 MW",
        "rates.csv, line 2, column kw_per_customer: expected a number"
    )]
    public async Task Bad_input_is_refused_with_its_place(string name, string text, string fault)
    {
        Write(name, text);

        var (code, printed) = await MigrateAsync();

        Assert.Equal(2, code);
        Assert.Contains(fault, printed, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Factors_are_shares_of_energy_that_sum_to_one()
    {
        var members = Write(
            "members.csv",
            "apnode,type,pnode\nLAP,lap,A\nLAP,lap,B\nLAP,lap,C\nHUB,hub,G\nHUB,hub,PUMP"
        );
        var load = Write("load.csv", Day("a,b,c", hour => $"10,10,{(hour <= 12 ? 20 : 0)}"));
        var generation = Write("generation.csv", Day("G,PUMP", _ => "7,-1"));

        Assert.Equal(
            (
                0,
                "apnode,type,pnode,factor\nHUB,hub,G,1.00000000\nHUB,hub,PUMP,0.00000000\n"
                    + "LAP,lap,A,0.33333334\nLAP,lap,B,0.33333333\nLAP,lap,C,0.33333333"
            ),
            await RunAsync("factors", members, "--load", load, "--generation", generation)
        );
        Assert.Contains(
            "line 5, column pnode: no past generation was given for G",
            (await RunAsync("factors", members, "--load", load)).Printed,
            StringComparison.Ordinal
        );

        static string Day(string series, Func<int, string> mw) =>
            $"date,hour,{series}\n"
            + string.Concat(Enumerable.Range(1, 24).Select(hour => $"2026-01-05,{hour},{mw(hour)}\n"));
    }

    private static async Task<(int Code, string Printed)> RunAsync(params string[] args)
    {
        using var printed = new StringWriter();
        return (
            await CommandLine.RunAsync([.. args, "--format", "csv"], printed, printed),
            printed.ToString().TrimEnd()
        );
    }

    private Task<(int Code, string Printed)> MigrateAsync() =>
        RunAsync("migrate-load", folder, "--effective", "2027-05-01");

    private string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(folder, name), text);
        return Path.Combine(folder, name);
    }
}
