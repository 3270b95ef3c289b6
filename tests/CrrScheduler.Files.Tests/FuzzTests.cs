using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Orders;
using CrrScheduler.Files.Tests.Holdings;
using CrrScheduler.Market;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests;

/// <summary>Seeded damage to good files gives a result or a refusal, and no other exception.</summary>
public class FuzzTests
{
    private const int Rounds = 3000;

    private static readonly byte[][] Splinters =
    [
        .. "\"|,|;|\t|\n|\r|.|-|(|)|$|e|1e999|NaN|0|99999999999999999999|[|]|{|}|...|%|#|'|=| |é|\\ud800|1,234|sep=|/|:"
            .Split('|')
            .Select(Encoding.UTF8.GetBytes),
        [0],
        [0xFF, 0xFE],
        [0xEB],
    ];

    [Fact]
    public void A_damaged_case_that_still_reads_can_be_written_and_read_again() =>
        Fuzz(random =>
        {
            var files = Folder().Files.ToArray();
            var at = random.Next(files.Length);
            files[at] = Damaged(files[at], random);
            var written = CaseFiles.Write(CaseFiles.Read(new FileSet(files)));
            Assert.Null(Record.Exception(() => CaseFiles.Read(written)));
        });

    [Fact]
    public void Damaged_holdings() =>
        Fuzz(random => HoldingsFile.Read(Damaged(Named("h.csv", HoldingsFileTests.Text), random)));

    [Fact]
    public void A_damaged_portfolio()
    {
        var file = Named(
            "b.csv",
            "id;side;source;sink;mw;price;tou\n\"A\";buy;GEN_A;LAP;0;$1.234,5;on\nA;buy;GEN_A;LAP;1,234;(8);on\n"
        );
        Fuzz(random => PortfolioFiles.ReadBids(Damaged(file, random), Model, "P", [MarketPeriod.Month(2027, 3)]));
    }

    [Fact]
    public void A_damaged_workbook()
    {
        var file = Workbook(["id|source|sink|mw", "N1|GEN_A|LAP|=1.5"]);
        Fuzz(random =>
        {
            var bytes = file.Content.ToArray();
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            OrderFiles.ReadNominations(file with { Content = bytes }, Model, "P");
        });
    }

    private static void Fuzz(Action<Random> read)
    {
        var refused = 0;
        for (var seed = 0; seed < Rounds; seed++)
        {
            var error = Record.Exception(() => read(new Random(seed)));
            Assert.True(error is null or BadInputException { Faults.Count: > 0 }, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, Rounds - 1);
    }

    private static InputFile Damaged(InputFile file, Random random)
    {
        var bytes = file.Content.ToArray().ToList();
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count + 1);
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(10) == 0 ? random.Next(200) : random.Next(3)));
            if (random.Next(4) > 0)
                bytes.InsertRange(at, Splinters[random.Next(Splinters.Length)]);
        }

        return file with
        {
            Content = bytes.ToArray(),
        };
    }
}
