using System.IO.Compression;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tests.Cases;

public class ProofFilesTests
{
    private const string Clearing = "2027_M03-on";
    private static readonly MarketCase Market = Triangle.Read(Triangle.Matpower);

    private static readonly byte[] Written = ProofFiles.Write([
        new(
            Clearing,
            Proof.For("another", Market, Clearer.Clear(Market)) with
            {
                Sides = [new("S", Side.Sell, Hedge.Option)],
            }
        ),
    ]);

    [Theory]
    [InlineData("", "/")]
    [InlineData("Downloads/proof (1)/", "/")]
    [InlineData("proof\\", "\\")]
    public void A_proof_reads_back_the_same_however_it_is_zipped_again(string top, string separator)
    {
        var again = Rezipped(name =>
            [top + name.Replace("/", separator), $"__MACOSX/{Clearing}/._{Path.GetFileName(name)}{name.Length}"]
        );

        var proof = Assert.Single(ProofFiles.Read(again));

        Assert.Equal(150, Assert.Single(proof.Proof.Result.Awards).Mw.Value);
        Assert.Equal(Written, ProofFiles.Write([proof]));
    }

    [Fact]
    public void An_unpacked_proof_reads_the_same()
    {
        var folder = Directory.CreateTempSubdirectory();
        ZipFile.ExtractToDirectory(new MemoryStream(Written), folder.FullName);

        var proofs = ProofFiles.Read(folder.FullName);

        folder.Delete(recursive: true);
        Assert.Equal(Written, ProofFiles.Write(proofs));
    }

    [Theory]
    [InlineData("market.json", "2027_M03-on/market.json: there is no such file in proof.zip")]
    [InlineData("awards.csv", "2027_M03-on/result/awards.csv: there is no such file in proof.zip")]
    [InlineData("", "proof.zip: is not a proof: it has no folder with a market.json")]
    public void A_proof_that_lacks_a_part_is_refused(string lacks, string fault) =>
        Assert.Equal(
            fault,
            Assert
                .Throws<BadInputException>(() =>
                    ProofFiles.Read(Rezipped(name => name.EndsWith(lacks, StringComparison.Ordinal) ? [] : [name]))
                )
                .Message
        );

    [Fact]
    public void An_error_page_or_half_a_download_is_refused()
    {
        Assert.Contains("is not a zip file", Refusal("""{"code": "nda-required"}"""u8.ToArray()));
        Assert.Contains("is a damaged zip file", Refusal(Written[..(Written.Length / 2)]));

        static string Refusal(byte[] content) =>
            Assert.Throws<BadInputException>(() => ProofFiles.Read(new InputFile("proof.zip", content))).Message;
    }

    private static InputFile Rezipped(Func<string, string[]> namesFor)
    {
        using var original = new ZipArchive(new MemoryStream(Written));
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var entry in original.Entries)
            {
                foreach (var name in namesFor(entry.FullName))
                {
                    using var from = entry.Open();
                    using var to = zip.CreateEntry(name).Open();
                    from.CopyTo(to);
                }
            }
        }

        return new InputFile("proof.zip", bytes.ToArray());
    }
}
