namespace CrrScheduler.Tests.Commands;

/// <summary>The auction of the rules: two paths with shift factors 0.5 and 0.2 on a 50 MW line.</summary>
public sealed class ClearCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("crr-clear-").FullName;

    public ClearCommandTests()
    {
        Write("market.json", """{ "kind": "auction" }""");
        Write("pnodes.csv", "pnode,type,bus", "G1,generator,1", "G2,generator,2", "L3,load,3");
        Write("apnodes.csv", "apnode,type,pnode,factor", "LAP,lap,L3,1");
        Write("contingencies.csv", "contingency,branch", "SPLIT,1_2_1", "SPLIT,2_3_1");
        Write(
            "bids.csv",
            "id,participant,side,source,sink,mw,price",
            "A,MP,buy,G1,LAP,0,40",
            "A,MP,buy,G1,LAP,100,40",
            "B,MP,buy,G2,LAP,0,50",
            "B,MP,buy,G2,LAP,50,50"
        );
        Write(
            "network.m",
            "mpc.baseMVA = 100;",
            "mpc.bus = [",
            "1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;",
            "2 2 0 0 0 0 1 1 0 230 1 1.1 0.9;",
            "3 1 0 0 0 0 1 1 0 230 1 1.1 0.9;",
            "];",
            "mpc.branch = [",
            "1 3 0 0.5 0 50 0 0 0 0 1 -360 360;",
            "1 2 0 0.25 0 0 0 0 1.2 0 1 -360 360;",
            "2 3 0 0.2 0 0 0 0 0 0 1 -360 360;",
            "];"
        );
    }

    private string Result => Path.Combine(folder, "result");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task A_cleared_case_is_written_and_verifies()
    {
        var (code, output, error) = await Terminal.CrrAsync("clear", folder, "--out", Result, "--format", "csv");

        Assert.Equal(0, code);
        Assert.Contains("passed,0,\"value 5700.000", output, StringComparison.Ordinal);
        Assert.Contains("Contingency SPLIT splits the grid", error, StringComparison.Ordinal);
        Assert.Equal(
            ["id,source,sink,mw,price", "A,G1,LAP,80.000,40.0000", "B,G2,LAP,50.000,16.0000"],
            await File.ReadAllLinesAsync(Path.Combine(Result, "awards.csv"))
        );
        Assert.Equal(0, (await Terminal.CrrAsync("verify", folder, Result)).Code);
    }

    [Theory]
    [InlineData("awards.csv", "80.000", "81.000", "1_3_1 forward: overloaded by 0.5000 MW")]
    [InlineData("awards.csv", "16.0000", "15.0000", "B: priced 15")]
    [InlineData("binding.csv", "1_3_1", "9_9_1", "9_9_1: is not a live branch")]
    public async Task A_tampered_result_fails_its_check(string file, string right, string wrong, string fault)
    {
        await Terminal.CrrAsync("clear", folder, "--out", Result);
        Replace(Path.Combine("result", file), right, wrong);

        var (code, output, error) = await Terminal.CrrAsync("verify", folder, Result);

        Assert.Equal(1, code);
        Assert.Contains("failed", output, StringComparison.Ordinal);
        Assert.Contains(fault, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("bids.csv", "G2,LAP", "G9,LAP", 4, "G9")]
    [InlineData("contingencies.csv", "2_3_1", "2_9_1", 3, "2_9_1")]
    [InlineData("apnodes.csv", "L3,1", "L3,0.9", 2, "sum")]
    [InlineData("bids.csv", "100,40", "100,41", 3, "rise")]
    [InlineData("network.m", "0 0.2 0", "0 0 0", 10, "reactance")]
    [InlineData("network.m", "0 0.2 0", "0 NaN 0", 10, "NaN")]
    [InlineData("bids.csv", "50,50", "50,NaN", 5, "NaN")]
    public async Task A_malformed_case_is_refused_with_file_line_and_cause(
        string file,
        string right,
        string wrong,
        int line,
        string cause
    )
    {
        Replace(file, right, wrong);

        var (code, output, error) = await Terminal.CrrAsync("clear", folder, "--out", Result);

        Assert.Equal((2, ""), (code, output));
        Assert.Matches($@"{file}, line {line}\b.*{cause}", error);
        Assert.False(Directory.Exists(Result));
    }

    [Fact]
    public async Task A_case_that_cannot_be_solved_fails_and_writes_nothing()
    {
        Replace("network.m", "0 0.5 0", "0 -0.5 0");
        Replace("network.m", "1.2", "1");
        Replace("network.m", "0 0.2 0", "0 0.25 0");

        var (code, _, error) = await Terminal.CrrAsync("clear", folder, "--out", Result);

        Assert.Equal(1, code);
        Assert.Contains("reactances cancel", error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Result));
    }

    [Fact]
    public async Task A_missing_result_is_bad_input() =>
        Assert.Equal(2, (await Terminal.CrrAsync("verify", folder, Result)).Code);

    private void Write(string file, params string[] lines) => File.WriteAllLines(Path.Combine(folder, file), lines);

    private void Replace(string file, string right, string wrong) =>
        Write(
            file,
            File.ReadAllText(Path.Combine(folder, file)).Replace(right, wrong, StringComparison.Ordinal).TrimEnd()
        );
}
