using CrrScheduler.Commands;

namespace CrrScheduler.Tests.Credit;

public sealed class ExposureCommandTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("source,sink,margin\nGEN,LAP,20", 0, "id,exposure\nB,3600.00\nS,300.00\n")]
    [InlineData("\uFEFFMargin;Sink;Source\r\n20,00;lap;gen\r\n", 0, "id,exposure\nB,3600.00\nS,300.00\n")]
    [InlineData("source,sink,margin\nLAP,GEN,20", 2, "has no margin from GEN to LAP")]
    [InlineData("source,sink,margin\nGEN,LAP,-1", 2, "line 2, column margin")]
    [InlineData("source,sink,margin\nGEN,LAP,20\nGEN,LAP,21", 2, "listed before with a margin of 20")]
    public async Task Each_bid_gets_its_exposure_and_a_bought_path_needs_one_margin(
        string margins,
        int code,
        string expected
    )
    {
        var bidFile = Path.Combine(folder.FullName, "bids.csv");
        var marginFile = Path.Combine(folder.FullName, "margins.csv");
        await File.WriteAllTextAsync(marginFile, margins);
        await File.WriteAllTextAsync(
            bidFile,
            """
            id,participant,side,source,sink,mw,price
            B,P,buy,GEN,LAP,0,100
            B,P,buy,GEN,LAP,100,0
            S,P,sell,HUB,LAP,0,-30
            S,P,sell,HUB,LAP,10,-30
            """
        );
        using var printed = new StringWriter();

        Assert.Equal(
            code,
            await CommandLine.RunAsync(
                ["exposure", bidFile, "--margins", marginFile, "--format", "csv"],
                printed,
                printed
            )
        );
        Assert.Contains(expected, printed.ToString().ReplaceLineEndings("\n"));
    }
}
