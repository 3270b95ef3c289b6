using CrrScheduler.Files.Cases;
using static CrrScheduler.Files.Tests.SampleFiles;
using static CrrScheduler.Files.Tests.Triangle;

namespace CrrScheduler.Files.Tests.Networks;

/// <summary>PSS/E's contingency, monitor and subsystem files on the <see cref="Triangle"/>, with bus 3 in area 2.</summary>
public class StudyFileTests
{
    internal const string Subsystems = """
        /PSS(R)E 35
        COM written by the Config File Builder
        SUBSYSTEM 'ALL'
          JOIN 'WEST'
            AREA 1
            KVRANGE 200 500
          END
          BUS 3
        END
        SUBSYSTEM EAST AREA 2 END
        SUBSYSTEM 'NONE'
          AREA 2
          BUSES 1 2
        END
        END
        """;

    private static readonly string Raw = Raw33.Replace("TAP  ',230,1,1", "TAP  ',230,1,2");

    [Theory]
    [InlineData("contingency 'O'NEIL 1' / a comment\r\n trip line from bus 3 to bus 1 ckt '1 '\r\nend", 100)]
    [InlineData("CONTINGENCY A\n DISCONNECT BRANCH FROM BUS 3 TO BUS 2\n REMOVE MACHINE 1 FROM BUS 1\nEND", 100)]
    [InlineData("BUSNAMES\nCONTINGENCY A\n OPEN LINE FROM BUS 'A   230.00' TO BUS 'O'NEIL TAP 230'\nEND", 100)]
    [InlineData("CONTINGENCY A\n DISCONNECT BUS 3\nEND", 100)]
    [InlineData(
        "CONTINGENCY A\n SET BUS 1 GENERATION TO 0 MW DISPATCH\n BUS 2 100\n END\n OPEN LINE FROM BUS 1 TO BUS 3\nEND",
        100
    )]
    [InlineData("CONTINGENCY A\n REMOVE UNIT 1 FROM BUS 1\nEND", 150)]
    [InlineData("SINGLE BRANCH IN SUBSYSTEM 'ALL'\nEND", 100)]
    [InlineData("SINGLE TIE FROM SUBSYSTEM east", 100)]
    [InlineData("SINGLE BRANCH IN AREA 1", 150)]
    [InlineData("SINGLE BRANCH IN SUBSYSTEM 'NONE'", 150)]
    [InlineData("SINGLE TIE FROM AREA 2\nSKIP\n 1 TO 3 CKT 1\n 2 TO 3\nEND\nEND", 150)]
    public void A_contingency_that_opens_the_detour_leaves_100_MW(string con, double mw) =>
        Assert.Equal(mw, Award(Raw, ("n-1.con", con), ("areas.sub", Subsystems)));

    // The detour's first leg is two windings of a transformer, 0.05 each. Its third winding ends at an empty bus.
    [Theory]
    [InlineData("OPEN BRANCH FROM BUS 4 TO BUS 1 TO BUS 3 CKT T", 100)]
    [InlineData("OPEN THREEWINDING AT BUS 3 TO BUS 1 TO BUS 4 CKT T", 100)]
    [InlineData("OPEN THREEWINDING AT BUS 4 TO BUS 1 TO BUS 3 CKT T", 150)]
    public void The_loss_of_a_three_winding_transformer_is_not_taken_for_a_split_of_the_grid(string action, double mw)
    {
        var raw = Raw.Replace("0 / END OF BUS", "4,'TERTIARY',13.8\n0 / END OF BUS")
            .Replace("1,3,'1 ',0,0.1,0,1000,1000,0,0,0,0,0,1,1,0,1,1\n", "")
            .Replace(
                "0 / END OF TRANSFORMER",
                "1,3,4,'T'\n0,0.1,100,0,0.1,100,0,0.1,100\n1\n1\n1\n0 / END OF TRANSFORMER"
            );

        Assert.Equal(mw, Award(raw, ("t.con", $"CONTINGENCY T\n{action}\nEND")));
    }

    [Fact]
    public void A_line_of_several_sections_is_opened_by_its_own_name() =>
        Assert.Equal(
            100,
            Award(
                Raw.Replace("0 / END OF MULTI-SECTION", "1,2,'&1',1,3\n0 / END OF MULTI-SECTION"),
                ("t.con", "CONTINGENCY M\nOPEN LINE FROM BUS 2 TO BUS 1 CKT &1\nEND")
            )
        );

    // With no limit on the direct line, the whole bid of 1,000 MW fits.
    [Theory]
    [InlineData("MONITOR BRANCHES IN SUBSYSTEM 'ALL'\nMONITOR VOLTAGE RANGE SUBSYSTEM 'ALL' 0.95 1.05\nEND", 150)]
    [InlineData("MONITOR TIES FROM SUBSYSTEM 'EAST'\nEND", 1000)]
    [InlineData("MONITOR BRANCHES\n 2 1 1\nEND\nEND", 150)]
    [InlineData("BRANCHES\n 1 3\nEND", 1000)]
    [InlineData("MONITOR BRANCH FROM BUS 1 TO BUS 2 CKT 1", 150)]
    [InlineData("MONITOR VOLTAGE RANGE AREA 1 0.9 1.1", 150)]
    [InlineData("MONITOR ALL BRANCHES\nMONITOR INTERFACE 'INTO B' RATING 60 MW\n 1 2 1\n 2 3 1\nEND", 150)]
    [InlineData("MONITOR INTERFACE 'INTO B' RATING 60 MW\n 2 1 1\n 2 3 1\nEND", 60)]
    public void A_monitor_file_says_which_limits_count(string mon, double mw) =>
        Assert.Equal(mw, Award(Raw, ("limits.mon", mon), ("areas.sub", Subsystems)));

    [Fact]
    public void A_frozen_case_has_what_the_files_said_as_tables()
    {
        var frozen = CaseFiles.Write(
            Read(Matpower, ("a.mon", "MONITOR BRANCHES\n1 2\nEND"), ("a.con", "SINGLE TIE FROM BUS 3"))
        );

        Assert.Equal(Matpower, frozen.Find("network.m")!.Text());
        Assert.Equal("branch,normal_mw,emergency_mw\n1_3_1,0,0\n3_2_1,0,0\n", frozen.Find("ratings.csv")!.Text());
        Assert.Equal(
            "contingency,branch\nLOSS_1_3_1,1_3_1\nLOSS_3_2_1,3_2_1\n",
            frozen.Find("contingencies.csv")!.Text()
        );
    }

    [Theory]
    [InlineData("a.con", "CONTINGENCY G\nREMOVE UNIT 1 FROM BUS 1\nEND", "these open no branch, and were left out: G.")]
    [InlineData(
        "a.con",
        "CONTINGENCY C\nOPEN LINE FROM 1 TO 3\nCLOSE LINE FROM 1 TO 2\nEND",
        "the closing of branches was left out of: C."
    )]
    [InlineData("a.mon", "MONITOR BRANCHES\n1 2\nEND", "no monitor file lists, and so have no limit: 2.")]
    [InlineData("a.mon", "MONITOR INTERFACE I\n1 2\nEND", "the interface I has no rating")]
    public void What_is_left_out_gets_a_remark(string name, string text, string remark) =>
        Assert.Contains(remark, RemarksOf(() => Read(Raw, (name, text))));

    [Theory]
    [InlineData(
        "a.con",
        "CONTINGENCY A\nOPEN LINE FROM BUS 1 TO BUS 3 CKT 2\nEND",
        "line 2: unknown branch 1_3_2; these buses are joined by 1_3_1"
    )]
    [InlineData("a.con", "CONTINGENCY A\nOPEN LINE FROM BUS 1 TO BUS 9\nEND", "line 2: unknown bus 9")]
    [InlineData("a.con", "CONTINGENCY A\nOPEN LINE FROM BUS 1 TO BUS 3", "line 1: what starts here has no END")]
    [InlineData("a.con", "CONTINGENCY A\nOPNE LINE FROM BUS 1 TO BUS 3\nEND", "line 2: expected an action")]
    [InlineData(
        "a.con",
        "CONTINGENCY A\nOPEN LINE FROM 1 TO 3\nEND\nCONTINGENCY A\nOPEN LINE FROM 1 TO 2\nEND",
        "line 4: another contingency is called A"
    )]
    [InlineData("a.con", "SINGLE BRANCH IN SUBSYSTEM 'WEST'", "line 1: unknown subsystem 'WEST'")]
    [InlineData("a.con", "COM nothing", "is empty")]
    [InlineData("a.mon", "MONITOR FLOWGATE 7", "line 1: expected MONITOR and then")]
    [InlineData("a.sub", "SUBSYSTEM A\nEXCEPT BUS 1\nEND", "line 2: expected AREA, ZONE, OWNER, BUS or KV")]
    public void What_cannot_be_followed_is_refused(string name, string text, string fault) =>
        Assert.Contains(fault, Assert.Single(Refusal(() => Read(Raw, (name, text))).Split('\n')));
}
