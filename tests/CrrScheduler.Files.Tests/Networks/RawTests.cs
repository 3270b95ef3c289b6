using System.Text;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tests.Networks;

public sealed class RawTests
{
    private const string Line33 = "1,-2,'A ',0.01,0.1,0,100,120,0,0,0,0,0,1";
    private const string Transformer = "1,2,0,'T',1,1,1,0,0,2,'MAIN / 1, WEST',1\n0,0.2,100\n1.05,0,0,300,330\n1,0";
    private const string TwelveRatings = "100,120,0,0,0,0,0,0,0,0,0,0";

    [Fact]
    public void A_line_has_its_circuit_id_ratings_and_status()
    {
        var network = Read(
            Raw(branches: $"{Line33}\n1 2 B 0.01 -2.0D-1\n1,3,,,0.3,,,,,,,,,0\n1,4,'1',0,0.4 / bus 4 is isolated")
        );

        Assert.Equal(
            [
                new("1_2_A", 1, 2, 0.1, 100, 120),
                new("1_2_B", 1, 2, -0.2, 0),
                new("1_3_1", 1, 3, 0.3, 0, 0, false),
                new("1_4_1", 1, 4, 0.4, 0, 0, false),
            ],
            network.Branches
        );
        Assert.Equal([new(1, 230), new(2, 115), new(3, 13.8), new Bus(4, 230)], network.Buses);
        Assert.Empty(network.Remarks);
    }

    [Theory]
    [InlineData(34, "")]
    [InlineData(35, "0 / END OF SYSTEM-WIDE DATA\n")]
    [InlineData(35, "GENERAL, THRSHZ=0.0001\nRATING, 1, \"RATE1\", \"SET 1\"\n0\n@! I,'NAME',BASKV\n")]
    public void Later_versions_have_names_twelve_ratings_and_switching_devices(int version, string systemWide)
    {
        var branches =
            $"1,2,'A',0.01,0.1,0,'WEST LINE',{TwelveRatings},0,0,0,0,0\n0\n2,3,'@1',0,{TwelveRatings},1,1,1,2,'BREAKER'";

        var network = Read("@!IC,SBASE,REV\n" + Raw(branches, Transformer, version, systemWide));

        Assert.Equal(
            [new("1_2_A", 1, 2, 0.1, 100, 120, false), new Branch("2_3_@1", 2, 3, 1e-6, 100, 120)],
            network.Branches.Take(2)
        );
        Assert.Equal("1_2_T", network.Branches[2].Name);
        Assert.Contains("Zero-impedance ties", Assert.Single(network.Remarks), StringComparison.Ordinal);
    }

    // One transformer written nine ways: 0.2 per unit on 100 MVA, with ratios of 1.05 and 0.96, gives 0.2016.
    // On its own 50 MVA that is 0.1; with a resistance of 0.075 (3.75 MW of loss) the magnitude is 0.125.
    [Theory]
    [InlineData(1, "1.05,220", "0.96,120")]
    [InlineData(2, "241.5,0", "110.4,0")]
    [InlineData(3, "1.15,210", "0.96,0")]
    public void Every_winding_and_impedance_code_gives_the_same_transformer(int cw, string winding1, string winding2)
    {
        foreach (var (cz, impedance) in new[] { (1, "0.15,0.2,50"), (2, "0.075,0.1,50"), (3, "3750000,0.125,50") })
        {
            var branch = Assert.Single(
                Read(Raw(transformers: $"1,2,0,'1',{cw},{cz}\n{impedance}\n{winding1},0,300,330\n{winding2}")).Branches
            );

            Assert.Equal(0.2016, branch.Reactance, 12);
            Assert.Equal(
                ("1_2_1", 300, 330, true),
                (branch.Name, branch.NormalMw, branch.EmergencyMw, branch.InService)
            );
        }
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(1, "123")]
    [InlineData(2, "13")]
    [InlineData(3, "12")]
    [InlineData(4, "23")]
    public void Three_windings_meet_at_a_star_point(int status, string inService)
    {
        var network = Read(
            Raw(
                transformers: $"1,2,3,'A',1,1,1,0,0,2,'',{status}\n0,0.1,100,0,0.5,100,0,0.3,100\n1.1,0,0,200\n1,0,0,100\n1,0,30,50"
            )
        );

        // (0.1 + 0.3 - 0.5) / 2 × 1.1, (0.1 + 0.5 - 0.3) / 2 and (0.5 + 0.3 - 0.1) / 2.
        Assert.Equal([-0.055, 0.15, 0.35], network.Branches.Select(branch => Math.Round(branch.Reactance, 12)));
        Assert.Equal(
            [(1, 200), (2, 100), (3, 50.0)],
            network.Branches.Select(branch => (branch.From, branch.NormalMw))
        );
        Assert.All(network.Branches, branch => Assert.Equal(network.Buses[^1].Number, branch.To));
        Assert.Equal(
            inService.Select(winding => $"1_2_3_A_W{winding}"),
            network.Branches.Where(each => each.InService).Select(each => each.Name)
        );
        Assert.Contains("phase shift", Assert.Single(network.Remarks), StringComparison.Ordinal);
    }

    [Fact]
    public void DC_lines_are_reported_in_both_formats()
    {
        var raw = Read(
            Raw(Line33).Replace("Q\n", "0 / END OF AREAS\n'DC 1',1,0,100\n1,2\n2,2\n0\nQ\n", StringComparison.Ordinal)
        );
        var matpower =
            NetworkFile.Write(new Network([new(1, 230), new(2, 230)], [new("1_2_1", 1, 2, 0.1, 0)])).Text()
            + "mpc.dcline = [\n1 2 1;\n];\n";

        Assert.StartsWith("Two-terminal DC lines", Assert.Single(raw.Remarks), StringComparison.Ordinal);
        Assert.StartsWith("DC lines", Assert.Single(Read(matpower, "grid.m").Remarks), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.01,0.1,0,100", "0.01,,0,100", "line 12: X is missing")]
    [InlineData("0.01,0.1,0,100", "0.01,NaN,0,100", "line 12: expected a number for X")]
    [InlineData("1,-2,'A '", "1,-9,'A '", "line 12: unknown bus 9")]
    [InlineData("1,-2,'A '", "1,2,'T'", "line 14: branch 1_2_T is listed twice")]
    [InlineData("100.0,33", "100.0,28", "line 1: is RAW version 28, and versions 29 to 35 are read")]
    [InlineData("1,0\n0\nQ\n", "", "the file ends before the windings of transformer 1_2_T")]
    [InlineData("0\nQ\n", "", "the file ends before the end of the transformer data")]
    public void A_fault_names_its_line(string sound, string broken, string message)
    {
        var text = Raw(Line33, Transformer).Replace(sound, broken, StringComparison.Ordinal);

        Assert.Contains(message, Assert.Throws<BadInputException>(() => Read(text)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_frozen_model_keeps_the_file_however_it_was_saved()
    {
        var saved = Encoding
            .Unicode.GetPreamble()
            .Concat(Encoding.Unicode.GetBytes(Raw(Line33, Transformer).ReplaceLineEndings("\r\n")))
            .ToArray();
        var model = new NetworkModel(
            NetworkFile.Read(new InputFile("export.txt", saved)),
            [new PNode("G", LocationType.Generator, 1)]
        );

        var frozen = ModelFiles.Write(model);

        Assert.Equal(saved, frozen.Find("network.raw")!.Content.ToArray());
        Assert.Equal(Read(Raw(Line33, Transformer)).Branches, ModelFiles.Read(frozen).Network.Branches);
    }

    [Fact]
    public void Damaged_files_give_a_network_or_a_refusal()
    {
        var random = new Random(7);
        var sound = Raw(Line33, Transformer);
        var read = 0;
        string[] splices = ["", ",", "'", "\n", "/", "0", "-", "1e308", "1e-320", "Q\n", " ", "3", "\n0\n"];
        for (var round = 0; round < 3000; round++)
        {
            var text = sound;
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(text.Length - 3);
                text = text[..at] + splices[random.Next(splices.Length)] + text[(at + random.Next(3))..];
            }

            Network? network = null;
            Assert.True(Record.Exception(() => network = Read(text)) is null or BadInputException, text);
            Assert.All(network?.Branches ?? [], branch =>
                Assert.True(double.IsFinite(1 / branch.Reactance) && double.IsFinite(branch.Reactance))
            );
            read += network is null ? 0 : 1;
        }

        Assert.InRange(read, 1, 2999);
    }

    private static Network Read(string text, string name = "grid.raw") =>
        NetworkFile.Read(new InputFile(name, Encoding.UTF8.GetBytes(text)));

    private static string Raw(
        string branches = "",
        string transformers = "",
        int version = 33,
        string systemWide = ""
    ) =>
        $"""
            0,100.0,{version} / a comment
            It's a title, 0

            {systemWide}1,'NORTH',230,3
            2,'O"HARE',115
            3,,13.8,2
            4,'SPARE',230,4
            0 / END OF BUS DATA
            0
            0
            0
            {branches}
            0
            {transformers}
            0
            Q

            """.ReplaceLineEndings("\n");
}
