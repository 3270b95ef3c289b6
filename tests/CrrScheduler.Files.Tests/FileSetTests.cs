using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests;

public sealed class FileSetTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("crr-files-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void A_file_is_found_in_any_case_and_as_a_workbook_but_never_as_one_of_two()
    {
        Assert.Equal("Bids.XLSX", new FileSet([Named("Bids.XLSX", "")]).Find("bids.csv")?.Name);
        Assert.Contains(
            "only one can count",
            Refusal(() => new FileSet([Named("bids.xlsx", ""), Named("bids.csv", "")]).Find("bids.csv")!)
        );
    }

    [Fact]
    public void A_new_result_removes_the_old_one_and_nothing_else()
    {
        new FileSet([Named("notes.txt", "mine"), Named("bids.csv", "mine")]).WriteTo(folder);
        ResultFiles.Write(new ClearingResult(MarketKind.Auction, [], []) { Remarks = ["old"] }).WriteTo(folder);
        ResultFiles.Write(new ClearingResult(MarketKind.Allocation, [], [])).WriteTo(folder);
        Assert.Equal(
            ["awards.csv", "bids.csv", "binding.csv", "notes.txt"],
            Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void A_write_that_fails_leaves_nothing_that_reads_as_a_result()
    {
        var result = ResultFiles.Write(new ClearingResult(MarketKind.Auction, [], []));
        result.WriteTo(folder);
        File.Delete(Path.Combine(folder, "prices.csv"));
        Directory.CreateDirectory(Path.Combine(folder, "prices.csv"));

        Assert.Throws<BadInputException>(() => result.WriteTo(folder));
        Assert.EndsWith("awards.csv: there is no such file", Refusal(() => ResultFiles.Read(folder)));
    }

    [Fact]
    public void Only_a_case_on_a_disk_may_name_a_network_outside_itself()
    {
        var grid = Path.Combine(folder, "grid.m");
        File.WriteAllText(grid, Grid);
        Naming("../grid.m").WriteTo(Path.Combine(folder, "case"));

        Assert.Equal(3, CaseFiles.Read(Path.Combine(folder, "case")).Model.Network.Buses.Count);
        Assert.Equal("grid.m: there is no such file", Refusal(() => CaseFiles.Read(Naming(grid.Replace('\\', '/')))));

        static FileSet Naming(string path) => Folder("market.json", "{", $"{{\"network\": \"{path}\",");
    }
}
