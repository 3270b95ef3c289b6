using System.Diagnostics;
using System.IO.Compression;
using System.Text;

namespace CrrScheduler.Tests.Commands;

/// <summary>A file past a limit is refused by a real process that has too little memory to take it in.</summary>
public sealed class FileLimitTests : IDisposable
{
    private const int HeapMb = 256;
    private const string Header = "id,participant,side,source,sink,mw,price\n";

    private readonly string _folder = Directory.CreateTempSubdirectory("crr-limits-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public async Task A_file_that_is_too_large()
    {
        await using (var file = File.Create(Path.Combine(_folder, "bids.csv")))
            file.SetLength(300L << 20);

        Assert.Contains("limit of 256 MB", await RefusalAsync("bids.csv"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_workbook_that_unzips_to_too_much()
    {
        await using (var workbook = await ZipFile.OpenAsync(Path.Combine(_folder, "bids.xlsx"), ZipArchiveMode.Create))
        await using (
            var sheet = await workbook.CreateEntry("xl/worksheets/sheet1.xml", CompressionLevel.Fastest).OpenAsync()
        )
        {
            var megabyte = new byte[1 << 20];
            for (var written = 0; written < 1025; written++)
                await sheet.WriteAsync(megabyte);
        }

        Assert.Contains("1024 MB", await RefusalAsync("bids.xlsx"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Too_many_rows()
    {
        await File.WriteAllTextAsync(
            Path.Combine(_folder, "bids.csv"),
            Header + new StringBuilder().Insert(0, "x,y\n", 5_000_001)
        );

        Assert.Contains("5,000,000", await RefusalAsync("bids.csv"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Too_many_points_in_one_bid()
    {
        await File.WriteAllTextAsync(
            Path.Combine(_folder, "bids.csv"),
            Header + string.Concat(Enumerable.Range(0, 200_000).Select(mw => $"B,P,buy,A,Z,{mw},1\n"))
        );

        Assert.Contains(
            "line 1002: bid B has more than 1,000 points",
            await RefusalAsync("bids.csv"),
            StringComparison.Ordinal
        );
    }

    private async Task<string> RefusalAsync(string bids)
    {
        await File.WriteAllTextAsync(Path.Combine(_folder, "margins.csv"), "source,sink,margin\nA,Z,1\n");
        using var crr = Process.Start(
            new ProcessStartInfo(
                Path.Combine(AppContext.BaseDirectory, "crr"),
                ["exposure", bids, "--margins", "margins.csv"]
            )
            {
                WorkingDirectory = _folder,
                RedirectStandardError = true,
                Environment = { ["DOTNET_GCHeapHardLimit"] = $"{HeapMb << 20:X}" },
            }
        )!;
        var message = await crr.StandardError.ReadToEndAsync();
        await crr.WaitForExitAsync();
        Assert.True(crr.ExitCode == 2, message);
        return message;
    }
}
