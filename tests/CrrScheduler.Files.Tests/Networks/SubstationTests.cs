using static CrrScheduler.Files.Tests.SampleFiles;
using static CrrScheduler.Files.Tests.Triangle;

namespace CrrScheduler.Files.Tests.Networks;

/// <summary>The <see cref="Triangle"/>, whose detour enters bus 3 at node 1 and leaves it at node 2.</summary>
public class SubstationTests
{
    private const string Open = "'TIE',2,0,1";

    private static readonly string Raw = Sample("raw-substation-open-breaker/n.raw");

    [Theory]
    [InlineData("'TIE',2,1,1", 150)]
    [InlineData("'TIE',2,2,1", 150)]
    [InlineData("'TIE',2,0,1\n1,2,'2 ','BYPASS',2,1,1", 150)]
    [InlineData(Open, 100)]
    public void The_detour_needs_a_closed_switch(string switches, double mw) =>
        Assert.Equal(mw, Award(Raw.Replace(Open, switches)));

    [Fact]
    public void A_node_out_of_service_takes_its_branch_along() =>
        Assert.Equal(100, Award(Raw.Replace(Open, "'TIE',2,1,1").Replace("'N2',3,1", "'N2',3,0")));

    // A second detour passes through bus 3's other section. With both the flow is 200 MW, and 150 after the loss of either.
    [Theory]
    [InlineData("", 200)]
    [InlineData("C,1_3_2", 150)]
    public void Each_section_of_a_split_bus_carries_its_own_branches(string contingency, double mw)
    {
        var raw = Raw.Replace("0 / END OF BRANCH", "1,3,'2',0,0.1,0,''\n3,2,'2',0,0.1,0,''\n0 / END OF BRANCH")
            .Replace("3,2,'B',2,'1 '", "3,1,'B',2,'1 '\n3,2,'B',1,'2'\n3,2,'B',2,'2'");

        var market = Read(raw, ("contingencies.csv", $"contingency,branch\n{contingency}"));

        Assert.Equal(4, market.Model.Network.Buses.Count);
        Assert.Equal(mw, Award(market));
    }

    [Fact]
    public void A_location_stays_with_the_section_that_has_the_load()
    {
        var raw = Raw.Replace("3,2,'B',2,'1 '", "3,2,'B',2,'1 '\n3,2,'L','1'");

        Assert.Equal(
            ["1_3_1"],
            Read(raw).Model.Network.Branches.Where(each => !each.InService).Select(each => each.Name)
        );
    }

    [Fact]
    public void Rawx_has_substations_too()
    {
        const string Tables = """
            "network": {
            "subnode": {"fields": ["isub", "inode", "ibus"], "data": [[1, 1, 3], [1, 2, 3]]},
            "subswd": {"fields": ["isub", "inode", "jnode", "stat"], "data": [[1, 1, 2, 0]]},
            "subterm": {"fields": ["isub", "inode", "type", "eqid", "ibus", "jbus", "kbus"],
                        "data": [[1, 1, "B", "1", 3, 1, null], [1, 2, "B", "1", 3, 2, 0]]},
            """;

        Assert.Equal(100, Award(Sample("raw-rawx/n.rawx").Replace("\"network\": {", Tables)));
    }

    [Theory]
    [InlineData("3,2,'B',2,'1 '", "3,2,'B',2,'7'", "unknown branch 3_2_7")]
    [InlineData("3,2,'B',2,'1 '", "3,9,'B',2,'1 '", "unknown node '9'")]
    [InlineData(
        "0 / END OF SUBSTATION TERMINAL DATA\n0 / END OF SUBSTATION DATA\nQ\n",
        "",
        "the file ends before the end of this substation"
    )]
    public void Substation_data_that_does_not_fit_is_refused(string sound, string broken, string fault) =>
        Assert.Contains(fault, Refusal(() => Read(Raw.Replace(sound, broken))));
}
