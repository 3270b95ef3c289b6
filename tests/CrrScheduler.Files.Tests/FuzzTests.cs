using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Orders;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tests.Holdings;
using CrrScheduler.Files.Tests.Networks;
using CrrScheduler.Market;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests;

/// <summary>Seeded damage to good files gives a result or a refusal, and no other exception.</summary>
public class FuzzTests
{
    /// <summary>Set CRR_FUZZ_ROUNDS for a longer search.</summary>
    private static readonly int Rounds = int.Parse(
        Environment.GetEnvironmentVariable("CRR_FUZZ_ROUNDS") ?? "1000",
        provider: null
    );

    private static readonly MarketCalendar California = CalendarFile.Read(CalendarFile.Default);

    private static readonly byte[][] Splinters =
    [
        .. "\"|,|;|\t|\n|\r|.|-|(|)|$|e|1e999|NaN|0|99999999999999999999|[|]|{|}|...|%|#|'|=| |é|\\ud800|1,234|sep=|/|:"
            .Split('|')
            .Select(Encoding.UTF8.GetBytes),
        [0],
        [0xFF, 0xFE],
        [0xEB],
    ];

    [Fact]
    public void A_damaged_case_that_still_reads_can_be_written_and_read_again() =>
        Fuzz(random =>
        {
            var files = Folder().Files.ToArray();
            var at = random.Next(files.Length);
            files[at] = Damaged(files[at], random);
            var written = CaseFiles.Write(CaseFiles.Read(new FileSet(files)));
            Assert.Null(Record.Exception(() => CaseFiles.Read(written)));
        });

    [Theory]
    [InlineData("30")]
    [InlineData("35")]
    [InlineData("rawx")]
    [InlineData("matpower")]
    [InlineData("raw-substation-open-breaker/n.raw")]
    [InlineData("matpower-interface-limits-no-remark/n.m")]
    public void A_damaged_network(string sample)
    {
        var file = Named("n", sample.Contains('/') ? Triangle.Sample(sample) : FormatTests.Text(sample));
        Fuzz(random =>
        {
            var model = new NetworkModel(NetworkFile.Read(Damaged(file, random)), []);
            Assert.All(model.Network.Branches, branch =>
                Assert.True(double.IsFinite(branch.InService ? 1 / branch.Reactance : 0))
            );
            Assert.Equal(model.Network.Branches, ModelFiles.Read(ModelFiles.Write(model)).Network.Branches);
        });
    }

    [Fact]
    public void Damaged_contingency_monitor_and_subsystem_files()
    {
        InputFile[] studies =
        [
            Named(
                "a.con",
                "CONTINGENCY 'A 1'\nOPEN LINE FROM BUS 1 TO BUS 3 CKT 1\nEND\nCONTINGENCY B\nDISCONNECT BUS 3\nEND\nDOUBLE BRANCH IN SUBSYSTEM ALL\nSKIP\n1 TO 2\nEND\nEND"
            ),
            Named(
                "a.mon",
                "MONITOR TIES FROM AREA 1\nMONITOR INTERFACE I RATING 60 MW\n1 2 1\nEND\nBRANCHES\n3 2\nEND\nEND"
            ),
            Named("a.sub", StudyFileTests.Subsystems),
        ];
        var model = ModelFiles.Write(Triangle.Read(Triangle.Raw33).Model).Files;
        Fuzz(random =>
        {
            var at = random.Next(studies.Length);
            var read = ModelFiles.Read(
                new FileSet([.. model, .. studies.Select((file, index) => index == at ? Damaged(file, random) : file)])
            );
            NetworkModel? again = null;
            Assert.Null(Record.Exception(() => again = ModelFiles.Read(ModelFiles.Write(read))));
            Assert.Equal(ModelSummary.Of(read), ModelSummary.Of(again!));
        });
    }

    [Theory]
    [InlineData(
        "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,NODE,LMP_TYPE,MW,GROUP\n2027-11-07T09:00:00-00:00,2027-11-07,25,N,MCC,1.5,1\n"
    )]
    [InlineData("Interval Start,Location,Component,Price\n2027-03-15 23:00:00,A,MCC,2\n3/15/2027 1:00 PM,A,MCC,2\n")]
    [InlineData(
        "<OASISReport><UOM>US$/MWh</UOM><REPORT_DATA><DATA_ITEM>LMP_CONG_PRC</DATA_ITEM><RESOURCE_NAME>A</RESOURCE_NAME>"
            + "<OPR_DATE>2027-03-15</OPR_DATE><INTERVAL_NUM>1</INTERVAL_NUM><VALUE>2</VALUE></REPORT_DATA></OASISReport>"
    )]
    public void Damaged_prices(string text) =>
        Fuzz(random => DayAheadFile.Read([Damaged(Named("p", text), random)], California));

    [Theory]
    [InlineData("load-timestamp")]
    [InlineData("load-long-layout")]
    [InlineData("load-spring-empty-row")]
    public void Damaged_load(string sample)
    {
        var file = InputFile.Open(Triangle.PathOf($"{sample}/load.csv"));
        Fuzz(random => LoadFile.Read([Damaged(file, random)], California));
    }

    [Fact]
    public void Damaged_holdings() =>
        Fuzz(random => HoldingsFile.Read(Damaged(Named("h.csv", HoldingsFileTests.Text), random)));

    [Fact]
    public void A_damaged_portfolio()
    {
        var file = Named(
            "b.csv",
            "id;side;source;sink;mw;price;tou\n\"A\";buy;GEN_A;LAP;0;$1.234,5;on\nA;buy;GEN_A;LAP;1,234;(8);on\n"
        );
        Fuzz(random => PortfolioFiles.ReadBids(Damaged(file, random), Model, "P", [MarketPeriod.Month(2027, 3)]));
    }

    [Fact]
    public void A_damaged_workbook()
    {
        var file = Workbook(["id|source|sink|mw", "N1|GEN_A|LAP|=1.5"]);
        Fuzz(random =>
        {
            var bytes = file.Content.ToArray();
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            OrderFiles.ReadNominations(file with { Content = bytes }, Model, "P");
        });
    }

    private static void Fuzz(Action<Random> read)
    {
        var refused = 0;
        for (var seed = 0; seed < Rounds; seed++)
        {
            var error = Record.Exception(() => read(new Random(seed)));
            Assert.True(error is null or BadInputException { Faults.Count: > 0 }, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, Rounds - 1);
    }

    private static InputFile Damaged(InputFile file, Random random)
    {
        var bytes = file.Content.ToArray().ToList();
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count + 1);
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(10) == 0 ? random.Next(200) : random.Next(3)));
            if (random.Next(4) > 0)
                bytes.InsertRange(at, Splinters[random.Next(Splinters.Length)]);
        }

        return file with
        {
            Content = bytes.ToArray(),
        };
    }
}
