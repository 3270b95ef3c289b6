using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Cases;

public class CaseFilesTests
{
    [Fact]
    public void A_case_reads_with_its_defaults_and_survives_being_written()
    {
        var read = CaseFiles.Read(Folder());
        foreach (var market in new[] { read, CaseFiles.Read(CaseFiles.Write(read)) })
        {
            var model = market.Model;
            var tie = market.Model.Interfaces.Single();
            Assert.Equal(
                (MarketKind.Auction, 0.5, 1.0, 2028),
                (market.Kind, model.CapacityFactor, model.BranchFactor, market.Years.Single())
            );
            Assert.Equal(
                (100.0, (double?)null, 0.8, new Mw(20_000)),
                (tie.ForwardMw!.Value, tie.ReverseMw, tie.Factor, tie.SetAside)
            );
            Assert.Equal([new("1_2_1", 1), new("1_2_2", -1)], tie.Branches);
            Assert.Equal([new("LOAD_B", 0.33333333), new("LOAD_C", 0.66666666)], model.Aggregates[0].Members);
            Assert.Equal(["1_2_2", "2_3_1"], model.Contingencies[1].Branches);
            Assert.Equal(["1_3_1"], model.Outages);
            Assert.Equal(
                [new("F1", "GEN_A", "LAP", new(5500), Hedge.Option), new("F2", "GEN_A", "SUB", new(7000), Year: 2028)],
                market.Fixed
            );
            Assert.Equal([new(Mw.Zero, 40), new(new Mw(10_125), 30.5m)], market.Bids[0].Points);
            Assert.Equal(Side.Sell, market.Bids[1].Side);
        }
    }

    [Fact]
    public void Equal_cases_give_equal_bytes()
    {
        var market = CaseFiles.Read(Folder());
        var other = CaseFiles.Read(Folder("bids.csv", ",40\n", ",40.000\n"));
        other = other with
        {
            Bids = [.. other.Bids.Reverse()],
            Fixed = [.. other.Fixed.Reverse()],
            Model = other.Model with { PNodes = [.. other.Model.PNodes.Reverse()] },
        };
        Assert.Equal(Texts(CaseFiles.Write(market)), Texts(CaseFiles.Write(other)));
        Assert.Contains("SUB,sublap,LOAD_C,1\n", CaseFiles.Write(market).Find("apnodes.csv")!.Text());
    }

    [Fact]
    public void Ids_survive_exactly()
    {
        string[] ids = ["# 1", "'=1", "=1", "Total", "a, \"b\"", "id"];
        var market = new MarketCase(MarketKind.Allocation, Model)
        {
            Nominations = [.. ids.Select(id => new Nomination(id, "P", "GEN_A", "LAP", new Mw(1234), Hedge.Option))],
        };
        Assert.Equal(market.Nominations, CaseFiles.Read(CaseFiles.Write(market)).Nominations);
    }

    [Theory]
    [InlineData(
        "market.json",
        "capacityFactor",
        "capacityFator",
        "line 3: unknown key 'capacityFator'; did you mean capacityFactor?"
    )]
    [InlineData("market.json", "0.5", "65", "line 3: expected capacityFactor to be a number from 0 to 1")]
    [InlineData("market.json", "0.5", "NaN", "line 3: is not valid JSON")]
    [InlineData("market.json", "\"years\": [2028]", "\"kind\": \"auction\"", "line 4: kind is given twice")]
    [InlineData("market.json", "2028", "28", "line 4: expected years")]
    [InlineData("market.json", "}", "}{", "line 5: is not valid JSON")]
    [InlineData("market.json", "auction", "raffle", "line 2: expected kind to be allocation or auction")]
    [InlineData("market.json", "\"kind\": \"auction\",", "", "kind is missing")]
    [InlineData("market.json", "auction", "allocation", "kind is allocation, but the only orders are in bids.csv")]
    [InlineData("pnodes.csv", "load,3", "load,9", "line 4, column bus: unknown bus 9")]
    [InlineData("pnodes.csv", "load,3", "hub,3", "line 4, column type: expected generator, intertie or load")]
    [InlineData(
        "pnodes.csv",
        "load,3\n",
        "load,3\ngen_a,load,3\n",
        "line 5, column pnode: 'gen_a' is listed twice, here and in line 2"
    )]
    [InlineData("apnodes.csv", "0.66666666", "0.6", "line 2: the factors of LAP sum to 0.93333333; expected 1")]
    [InlineData("apnodes.csv", "0.66666666", "1.2", "line 3, column factor: expected a factor from 0 to 1")]
    [InlineData("apnodes.csv", "lap,LOAD_B", "lap,LOAD_X", "line 2, column pnode: unknown pnode 'LOAD_X'")]
    [InlineData("apnodes.csv", "lap,LOAD_B", "lap,LOAD_C", "line 3, column pnode: 'LOAD_C' is listed twice")]
    [InlineData("apnodes.csv", "lap,LOAD_B", "hub,LOAD_B", "line 3, column type: LAP is a lap here, but a hub")]
    [InlineData(
        "apnodes.csv",
        ",1\n",
        ",1\nGEN_A,hub,GEN_A,1\n",
        "line 5, column apnode: GEN_A is already the name of a pnode"
    )]
    [InlineData(
        "apnodes.csv",
        "LAP,lap,LOAD_C",
        "Lap,lap,LOAD_C",
        "line 3, column apnode: Lap is spelled LAP in line 2"
    )]
    [InlineData("outages.csv", "branch\n1_3_1\n", "", "is empty; expected a header")]
    [InlineData("interfaces.csv", "1_2_2", "2_1_3", "line 3, column branch: unknown branch '2_1_3'")]
    [InlineData("interfaces.csv", "TIE,1_2_2", "TYE,1_2_2", "line 3, column interface: unknown interface")]
    [InlineData("interfaces.csv", "-1", "NaN", "line 3, column weight: expected a number, found 'NaN'")]
    [InlineData(
        "interface-limits.csv",
        ",20\n",
        ",40.001\n",
        "line 2, column set_aside_mw: the set-aside of 40.001 MW is above"
    )]
    [InlineData("interface-limits.csv", "100", "-100", "line 2, column forward_mw: expected 0 MW or more")]
    [InlineData("interface-limits.csv", ",20\n", ",20\nP,path,1,1,,\n", "line 3: P has no branch")]
    [InlineData("contingencies.csv", "2_3_1", "1_2_2", "line 4, column branch: '1_2_2' is listed twice")]
    [InlineData("contingencies.csv", "C2,2_3_1", "Midway Vincent,", "line 4, column branch: expected a value")]
    [InlineData("outages.csv", "1_3_1", "1_3_2", "line 2, column branch: unknown branch")]
    [InlineData("outages.csv", "1_3_1", "Midway Vincent", "line 2, column branch: unknown branch")]
    [InlineData("fixed.csv", "option", "swap", "line 2, column hedge: expected obligation or option")]
    [InlineData("fixed.csv", "2028\n", "2028\nF1,GEN_A,LAP,1,option,\n", "line 4, column id: 'F1' is listed twice")]
    [InlineData("bids.csv", "30.5", "41", "line 3: bid B1: a buy curve's price may not rise")]
    [InlineData("bids.csv", "3,6", "3,-6", "line 5: bid B2: a sell curve's price may not fall")]
    [InlineData("bids.csv", "0,40", "1,40", "line 2: bid B1: a curve starts at 0 MW")]
    [InlineData("bids.csv", "LAP,10.125", "SUB,10.125", "line 3, column sink: bid B1 has another sink in line 2")]
    [InlineData(
        "bids.csv",
        "LAP,10.125",
        "LAPP,10.125",
        "line 3, column sink: unknown location 'LAPP'; did you mean LAP?"
    )]
    [InlineData(
        "bids.csv",
        "LAP,10.125",
        "gen_a,10.125",
        "line 3, column sink: the source and the sink are both GEN_A"
    )]
    [InlineData("network.m", "0 0.1 0", "0 0 0", "line 9: branch 1_2_1 is in service with zero reactance")]
    [InlineData("network.m", "0 0.1 0", "0 NaN 0", "line 9: expected a number in column 4 of mpc.branch, found 'NaN'")]
    [InlineData("network.m", "0 0.1 0", "0.1 0", "line 9: expected 13 columns in mpc.branch, found 12")]
    [InlineData("network.m", "2 3 0 0.5", "2 4 0 0.5", "line 11: unknown bus 4")]
    [InlineData("network.m", "3 1 0 0", "2 1 0 0", "line 5: bus 2 is listed twice")]
    [InlineData("network.m", "100 120", "-100 120", "line 9: expected rateA")]
    [InlineData("network.m", "mpc.gen = [];", "mpc.branch(1, 6) = 5;", "line 7: mpc.branch is set by code")]
    [InlineData("network.m", "0.9;\n];", "0.9;", "line 2: mpc.bus is never closed")]
    public void A_malformed_case_is_refused_with_file_line_and_cause_and_nothing_else(
        string file,
        string from,
        string to,
        string fault
    )
    {
        var refusal = Refusal(() => CaseFiles.Read(Folder(file, from, to)));
        Assert.StartsWith(file, refusal);
        Assert.Contains(fault, Assert.Single(refusal.Split('\n')));
    }

    [Fact]
    public void Faults_of_several_files_come_at_once()
    {
        var files = Case.Select(file =>
            Named(file.Key, file.Key is "fixed.csv" or "bids.csv" ? file.Value.Replace("SUB", "X") : file.Value)
        );
        var places = Refusal(() => CaseFiles.Read(new FileSet(files)))
            .Split('\n')
            .Select(fault => fault.Split(", column")[0]);
        Assert.Equal(["fixed.csv, line 3", "bids.csv, line 4", "bids.csv, line 5"], places);
    }

    [Fact]
    public void A_model_needs_no_kind() => Assert.Equal(Model.PNodes, ModelFiles.Read(ModelFiles.Write(Model)).PNodes);

    [Fact]
    public void An_auctions_result_has_the_promised_columns_and_reads_back()
    {
        var result = new ClearingResult(
            MarketKind.Auction,
            [
                new("B1", AwardRole.Award, "GEN_A", "LAP", new Mw(1500), -2.5m),
                new("B2", AwardRole.Award, "GEN_A", "SUB", Mw.Zero),
            ],
            [
                new("1_2_1", null, Direction.Forward, 0.1 + 0.2),
                new("1_2_1", "C1", Direction.Reverse, 1.2345678901234567e-9),
            ]
        )
        {
            Prices = [new("LAP", 3.1234m)],
            Remarks = ["C2 splits the grid, and is skipped.", "Another one"],
        };
        var files = ResultFiles.Write(result);
        Assert.Equal(
            "id,source,sink,mw,price\nB1,GEN_A,LAP,1.500,-2.5000\nB2,GEN_A,SUB,0.000,\n",
            files.Find("awards.csv")!.Text()
        );
        Assert.Equivalent(result, ResultFiles.Read(files), strict: true);
    }

    [Fact]
    public void An_allocations_result_has_the_promised_columns_and_reads_back()
    {
        var result = new ClearingResult(
            MarketKind.Allocation,
            [
                new("N1", AwardRole.Award, "HUB", "LAP", new Mw(50_000)),
                new("N1", AwardRole.Counterflow, "LAP", "GEN_A", new Mw(10_000)),
            ],
            []
        );
        var files = ResultFiles.Write(result);
        Assert.Equal(
            "id,role,source,sink,mw\nN1,award,HUB,LAP,50.000\nN1,counterflow,LAP,GEN_A,10.000\n",
            files.Find("awards.csv")!.Text()
        );
        Assert.Equal(MarketKind.Allocation, ResultFiles.Read(files).Kind);
        Assert.Equal(result.Awards, ResultFiles.Read(files).Awards);
    }

    private static IEnumerable<string> Texts(FileSet files) =>
        files.Files.Select(file => $"{file.Name}\n{file.Text()}");
}
