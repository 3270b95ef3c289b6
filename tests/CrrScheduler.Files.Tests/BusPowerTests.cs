using System.Text;
using CrrScheduler.Files.Networks;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tests;

public sealed class BusPowerTests
{
    private static readonly BusPower[] Expected = [new(1, 7, 3, 0, 250), new(2, 8, 4, 45, 60)];

    [Theory]
    [InlineData(33, "", "0.0,0.1,0.0,100,100,100,0,0,0,0,1")]
    [InlineData(35, "0,", "0.0,0.1,0.0,'L',100,100,100,0,0,0,0,0,0,0,0,0,0,0,0,0,1")]
    public void A_raw_file_gives_what_is_in_service_and_output_where_it_states_no_capacity(
        int version,
        string nreg,
        string line
    ) =>
        Assert.Equal(
            Expected,
            Read(
                "grid.raw",
                $"""
                0, 100.0, {version}
                A title
                Another
                1,'ONE',230.0,3,7,3,1,1.0,0.0
                2,'TWO',230.0,1,8,4,1,1.0,0.0
                0 / END OF BUS DATA
                2,'1',1,8,4,40.0,9.0,5.0,0.0,0.0,0.0,1,1
                2,'2',0,8,4,70.0,9.0,0.0,0.0,0.0,0.0,1,1
                0 / END OF LOAD DATA
                0 / END OF FIXED SHUNT DATA
                1,'1',80.0,0,0,0,1.0,0,{nreg}100.0,0,1,0,0,1,1,100.0,250.0,0
                1,'2',80.0,0,0,0,1.0,0,{nreg}100.0,0,1,0,0,1,0,100.0,250.0,0
                2,'1',60.0,0,0,0,1.0,0,{nreg}100.0,0,1,0,0,1,1,100.0,9999.0,0
                0 / END OF GENERATOR DATA
                1,2,'1',{line}
                0 / END OF BRANCH DATA
                Q
                """
            )
        );

    [Fact]
    public void A_rawx_file_gives_the_same() =>
        Assert.Equal(
            Expected,
            Read(
                "grid.rawx",
                """
                {"network": {
                  "bus": {"fields": ["ibus", "baskv", "area", "zone"], "data": [[1, 230, 7, 3], [2, 230, 8, 4]]},
                  "acline": {"fields": ["ibus", "jbus", "xpu"], "data": [[1, 2, 0.1]]},
                  "load": {"fields": ["ibus", "stat", "pl", "yp"], "data": [[2, 1, 40, 5], [2, 0, 70, 0]]},
                  "generator": {"fields": ["ibus", "pg", "stat", "pt"], "data": [[1, 80, 1, 250], [1, 80, 0, 250], [2, 60, 1, null]]}}}
                """
            )
        );

    [Fact]
    public void A_generator_at_no_bus_is_refused_only_where_generators_are_read()
    {
        var file = new InputFile(
            "grid.m",
            Encoding.UTF8.GetBytes(
                """
                mpc.bus = [1 3 0 0 0 0 1 1 0 230 1; 2 1 0 0 0 0 1 1 0 230 1];
                mpc.branch = [1 2 0 0.1 0 500 0 0 0 0 1];
                mpc.gen = [9 0 0 0 0 1 100 1 200];
                """
            )
        );

        Assert.Single(NetworkFile.Read(file).Branches);
        Assert.StartsWith(
            "grid.m, line 3: unknown bus 9",
            Assert.Throws<BadInputException>(() => NetworkFile.ReadPower(file)).Message
        );
    }

    private static IReadOnlyList<BusPower> Read(string name, string text) =>
        NetworkFile.ReadPower(new InputFile(name, Encoding.UTF8.GetBytes(text)));
}
