namespace CrrScheduler.Tests.Commands;

public sealed class MerchantCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("crr-merchant-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task A_line_raised_from_100_to_150_under_60_gives_50_of_80()
    {
        var before = Case(rating: 100);
        var after = Case(rating: 150);
        var result = Path.Combine(folder, "result");
        Assert.Equal(2, (await Terminal.CrrAsync("merchant", before, after, "--out", result)).Code);
        await File.WriteAllTextAsync(
            Path.Combine(after, "nominations.csv"),
            "id,participant,source,sink,mw\nN,SPONSOR,A,B,80"
        );

        Assert.Equal(0, (await Terminal.CrrAsync("merchant", before, after, "--out", result)).Code);

        Assert.Equal(
            ["id,role,source,sink,mw", "N,award,A,B,50.000"],
            await File.ReadAllLinesAsync(Path.Combine(result, "awards.csv"))
        );
    }

    private string Case(int rating)
    {
        var path = Directory.CreateDirectory(Path.Combine(folder, $"{rating}")).FullName;
        File.WriteAllText(Path.Combine(path, "market.json"), """{ "kind": "allocation" }""");
        File.WriteAllText(Path.Combine(path, "pnodes.csv"), "pnode,type,bus\nA,generator,1\nB,intertie,2");
        File.WriteAllText(Path.Combine(path, "fixed.csv"), "id,source,sink,mw,hedge\nF,A,B,60,obligation");
        File.WriteAllText(
            Path.Combine(path, "network.m"),
            $"""
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 230 1 1.1 0.9];
            mpc.branch = [1 2 0 0.1 0 {rating} 0 0 0 0 1 -360 360];
            """
        );
        return path;
    }
}
