using System.Text.Json;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;
using static CrrScheduler.Files.Tests.SampleFiles;
using static CrrScheduler.Files.Tests.Triangle;

namespace CrrScheduler.Files.Tests.Networks;

/// <summary>
/// One grid in every format. It is the <see cref="Triangle"/> with a second circuit from 1 to 2 out of service, and a detour
/// of a line (0.1) and a transformer (0.24 at a ratio of 1.25). That is 0.4, for 125 MW. RAW gives the transformer as 0.12
/// with a correction table that doubles it.
/// </summary>
public class FormatTests
{
    private const string Bus = "1,'NORTH',230,3\n2,'O'NEIL',230,1\n3,'JONES' TAP',115,1";

    public static TheoryData<string> Formats { get; } = ["29", "30", "31", "32", "33", "34", "35", "rawx", "matpower"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_gives_the_same_branches_stations_and_award(string format)
    {
        var market = Read(Text(format));

        Assert.Equal(
            [
                ("1_2_1", 0.1, 100, 120, true),
                ("1_2_2", 0.1, 50, 0, false),
                ("1_3_1", 0.1, 900, 0, true),
                ("3_2_1", 0.3, 800.0, 850.0, true),
            ],
            market.Model.Network.Branches.Select(each =>
                (each.Name, Math.Round(each.Reactance, 12), each.NormalMw, each.EmergencyMw, each.InService)
            )
        );
        Assert.Equal("JONES' TAP to O'NEIL", market.Model.Network.StationsOf("3_2_1"));
        Assert.Empty(market.Model.Network.Remarks);
        Assert.Equal(125, Award(market));
    }

    // 0.1 + 0.24 gives 129.411.
    [Theory]
    [MemberData(nameof(Formats))]
    public void Taps_may_be_left_out(string format) =>
        Assert.Equal(129.411, Award(Text(format), ("market.json", """{"kind": "auction", "taps": false}""")));

    [Fact]
    public void The_layout_decides_whatever_version_the_heading_names()
    {
        foreach (var version in Enumerable.Range(29, 7))
        foreach (var heading in Enumerable.Range(29, 7).Select(stated => $",{stated}").Append(""))
        foreach (var hasComments in (bool[])[true, false])
        {
            var text = Raw(version, heading, hasComments);
            Assert.True(
                Read(Raw(33, ",33", true)).Model.Network.Branches.SequenceEqual(Read(text).Model.Network.Branches),
                text
            );
        }
    }

    [Theory]
    [InlineData("0,100.0,33", "0,100.0,36", "line 1: is RAW version 36, and versions 29 to 35 are read")]
    [InlineData("0,100.0,33", "0,100.0 / PSS/E-26", "line 1: is RAW version 26")]
    [InlineData(
        "1,'NORTH',230,3",
        "1,3,0,0,0,0,1,1.0,0.0,'NORTH',230",
        "line 4: this bus is laid out as before RAW version 29"
    )]
    [InlineData("1,3,'1',0.01,0.1,0,", "1,3,'1',0.01,0.1,0,'NAMED',", "as in RAW version 33, but the one in line")]
    [InlineData("1,1.0,1.0,1.5,3.0", "1,1.5,1.0,1.0,3.0", "expected an impedance correction table")]
    public void A_layout_that_cannot_be_trusted_is_refused(string sound, string broken, string fault) =>
        Assert.Contains(fault, Refusal(() => Read(Text("33").Replace(sound, broken))));

    // Beyond its ends a table keeps its last factor. A complex factor adds the resistance, 0.02, times its imaginary part.
    [Theory]
    [InlineData(33, "1,0.9,1.0,1.1,3.0", 0.12 * 3 * 1.25)]
    [InlineData(33, "1,-30,5.0,0,1.5,30,5.0,0,0,0,0", 0.12 * 1.5 * 1.25)]
    [InlineData(34, "1,1.0,1.0,1.5,3.0", 0.12 * 2 * 1.25)]
    [InlineData(35, "1,1.0,1.0,0,1.2,2.0,3.0\n1.3,2.0,3.0,0,0,0", ((0.12 * 2) + (0.02 * 3)) * 1.25)]
    [InlineData(35, "2,1.0,1.0,0,1.5,3.0,0,0,0,0", 0.12 * 1.25)]
    public void A_correction_table_scales_the_impedance(int version, string table, double reactance) =>
        Assert.Equal(
            reactance,
            Read(Raw(version, $",{version}", true, table)).Model.Network.Branches[^1].Reactance,
            12
        );

    [Fact]
    public void A_zip_may_hold_the_network_with_its_contingencies()
    {
        var zip = Zip(
            ("case/grid.raw", Raw33),
            ("case/n-1.con", Sample("case-con-file/contingencies.con")),
            ("readme.txt", "")
        );
        var folder = CaseFiles.Write(Read(Raw33)).Files.Where(file => file.Name is "pnodes.csv" or "bids.csv");
        InputFile[] files = [.. folder, zip, Named("market.json", """{"kind": "auction", "network": "t.zip"}""")];

        Assert.Equal(100, Award(CaseFiles.Read(new FileSet(files))));
        Assert.Equal(100, Award(CaseFiles.Read(UploadedFolder.Of(files))));
    }

    [Fact]
    public void Station_names_in_another_code_page_do_not_refuse_a_network()
    {
        var bytes = Named("n.raw", Raw33.Replace("'A'", "'????'")).Content.ToArray();
        bytes.AsSpan().Replace((byte)'?', (byte)0xCC);

        Assert.Equal(3, NetworkFile.Read(new InputFile("n.raw", bytes)).Branches.Count);
    }

    internal static string Text(string format) =>
        format switch
        {
            "rawx" => Rawx(),
            "matpower" => """
                mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 NaN NaN; 2 1 0 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 0 0 0 0 2 1 0 115 1 1.1 0.9];
                mpc.branch = [
                  1 2 0.01 0.1 0 100 120 0 0 0 1 -360 360;
                  1 2 0.01 0.1 0 50 0 0 0 0 0 -360 360;
                  1 3 0.01 0.1 0 900 0 0 0 0 1 -360 360;
                  3 2 0.02 0.24 0 800 850 0 1.25 0 1 -360 360;
                ];
                mpc.bus_name = {
                  'NORTH'; % 50% = half
                  'O''NEIL';
                  'JONES'' TAP';
                };
                """,
            _ => Raw(int.Parse(format, provider: null), $",{format}", hasComments: true),
        };

    private static string Raw(int version, string heading, bool hasComments, string? table = null)
    {
        var isNew = version >= 34;
        var more = isNew ? ",0,0,0,0,0,0,0,0,0" : "";
        var shunt = version <= 30 ? ",0,0" : "";
        var met = version <= 30 ? "" : ",1";
        (string Name, string Records, bool IsThere)[] sections =
        [
            ("SYSTEM-WIDE", "GENERAL, THRSHZ=0.0001", version == 35),
            (
                "BUS",
                string.Join(
                    '\n',
                    Bus.Split('\n')
                        .Select(
                            (bus, at) => $"{bus}{shunt},{1 + (at / 2)},1{(version <= 30 ? ",1.0,0.0,1" : ",1,1.0,0.0")}"
                        )
                ),
                true
            ),
            ("LOAD", "2,'1',1,1,1,50,10", true),
            ("FIXED SHUNT", "2,'1',1,0,20", version >= 31),
            ("GENERATOR", "1,'1',50,0,99,-99,1.0,0,100,0,1,0,0,1,1,100,200,0", true),
            (
                "BRANCH",
                $"{Line("1,2,'1'", "100,120", 1)}\n{Line("1,2,'2'", "50,0", 0)}\n{Line("1,3,'1'", "900,0", 1)}",
                true
            ),
            ("SYSTEM SWITCHING DEVICE", "", isNew),
            (
                "TRANSFORMER",
                $"3,2,0,'1',1,1,1,0,0,2,'T',1,1,1.0\n0.02,0.12,100\n1.25,0,0,800,850,0{more},0,0{(version == 35 ? ",0" : "")},1.5,0.5,1.1,0.9,33,1,0,0\n1.0,0",
                true
            ),
            ("AREA", "1,1,0,10,'WEST'", true),
            ("TWO-TERMINAL DC", "", true),
            ("VSC DC LINE", "", true),
            ("SWITCHED SHUNT", "2,1,1.05,0.95,0,100,'',0,1,10", version <= 30),
            ("IMPEDANCE CORRECTION", table ?? (isNew ? "1,1.0,1.0,0,1.5,3.0,0,0,0,0" : "1,1.0,1.0,1.5,3.0"), true),
        ];
        return $"0,100.0{heading}\nA title\n\n"
            + string.Concat(
                sections
                    .Where(each => each.IsThere)
                    .Select(each =>
                        $"{each.Records}\n0{(hasComments ? $" / END OF {each.Name} DATA" : "")}\n".TrimStart()
                    )
            )
            + "Q\n";

        string Line(string name, string ratings, int status) =>
            $"{name},0.01,0.1,0,{(isNew ? "'A LINE'," : "")}{ratings},0{more},0,0,0,0,{status}{met},0,1,1.0";
    }

    private static string Rawx()
    {
        var network = new
        {
            caseid = new { fields = "ic sbase rev".Split(' '), data = new[] { 0, 100, 35 } },
            bus = Table("name ibus baskv area", ["NORTH", 1, 230, 1], ["O'NEIL", 2, 230, 1], ["JONES' TAP", 3, 115, 2]),
            acline = Table(
                "ibus jbus ckt xpu rate1 rate2 stat",
                [1, 2, "1", 0.1, 100, 120, 1],
                [1, 2, "2", 0.1, 50, null, 0],
                [1, 3, "1", 0.1, 900]
            ),
            transformer = Table(
                "ibus jbus kbus ckt r1_2 x1_2 windv1 wdg1rate1 wdg1rate2 tab1",
                [3, 2, 0, "1", 0.02, 0.12, 1.25, 800, 850, 1]
            ),
            impcor = Table("itable tap refact imfact", [1, 1.0, 1.0, 0], [1, 1.5, 3.0, 0]),
            facts = Table("name"),
        };
        return JsonSerializer.Serialize(new { network });

        static object Table(string fields, params object?[][] data) => new { fields = fields.Split(' '), data };
    }
}
