using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Networks;

public class NetworkFileTests
{
    private static readonly Branch[] Branches =
    [
        new("1_2_1", 1, 2, 0.1, 100, 120),
        new("1_2_2", 1, 2, -0.2, 50),
        new("2_3_1", 2, 3, 0.25, 80),
        new("1_3_1", 1, 3, 0, 0, InService: false),
    ];

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData(";\n", " % a comment with ] and =\n")]
    [InlineData(" 0 ", ", 0,\t")]
    [InlineData("0 0.1 0", "0 1e-1... continued\n 0")]
    [InlineData("30;\n", "30; ")]
    [InlineData("-30 30", "-Inf Inf")]
    [InlineData("mpc.gen = [];", "mpc.bus_name = {\n'A ]';\n};\n%{\nmpc.branch = [1 2];\n%}\nmpc.gencost = [2 0 0];")]
    public void A_case_reads_the_same_however_it_is_laid_out(string from, string to)
    {
        var network = NetworkFile.Read(Named("grid.m", Grid.Replace(from, to)));
        Assert.Equal([new(1, 230), new(2, 230), new(3, 115)], network.Buses);
        Assert.Equal(Branches, network.Branches);
    }

    [Fact]
    public void The_operators_own_bytes_are_kept_until_the_network_changes()
    {
        var network = NetworkFile.Read(Named("grid.m", Grid));
        Assert.Equal(Grid, NetworkFile.Write(network).Text());

        var changed = network with { Branches = [Branches[0] with { Reactance = 1 / 3e7 }, .. Branches[1..]] };
        Assert.Equal(changed.Branches, NetworkFile.Read(NetworkFile.Write(changed)).Branches);
    }

    [Fact]
    public void A_branch_that_would_change_its_name_is_not_written() =>
        Assert.Throws<ArgumentException>(() =>
            NetworkFile.Write(new Network([new(1, 230), new(2, 230)], [Branches[1]]))
        );
}
