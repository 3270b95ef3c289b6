using System.IO.Compression;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Cases;

/// <summary>The proof of one of a market's clearings.</summary>
/// <param name="Name">Its folder, such as <c>2027_M03-on</c>.</param>
public sealed record NamedProof(string Name, Proof Proof);

/// <summary>A participant's proof of a market: a zip with a case for each clearing, and its <c>result</c> folder in each.</summary>
public static class ProofFiles
{
    private const string ResultFolder = "result";
    private const string Sides = "sides.csv";
    private static readonly Column Side = new("side");

    /// <summary>Equal proofs give equal bytes.</summary>
    public static byte[] Write(IEnumerable<NamedProof> proofs)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, proof) in proofs)
            {
                var sides = Table.Of("id,side,hedge", proof.Sides, each => [each.Id, each.Side, each.Hedge]);
                Add(zip, name, CaseFiles.Write(proof.Case).Files);
                Add(zip, $"{name}/{ResultFolder}", [.. ResultFiles.Write(proof.Result).Files, sides.ToFile(Sides)]);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Reads the zip, or the folder that it was unpacked to.</summary>
    public static IReadOnlyList<NamedProof> Read(string path) =>
        Directory.Exists(path) ? Read(path, FilesUnder(path)) : Read(InputFile.Open(path));

    /// <summary>The clearings may lie at any depth, as they do when a folder is zipped again. They come sorted by name.</summary>
    public static IReadOnlyList<NamedProof> Read(InputFile zip) =>
        UploadedFolder.IsZip(zip)
            ? Read(zip.Name, UploadedFolder.Unzip(zip, path => path.Replace('\\', '/')))
            : throw new BadInputException(zip.Name, "is not a zip file; expected the proof as it was downloaded");

    private static List<NamedProof> Read(string place, IEnumerable<InputFile> files)
    {
        var folders = files.ToLookup(file => FolderOf(file.Name), StringComparer.OrdinalIgnoreCase);

        // A clearing that has lost its case or its result must not pass by being left out.
        var cases = folders
            .Where(folder => folder.Any(file => FileNames.MarksWhole(FileSet.NameOf(file.Name).ToLowerInvariant())))
            .Select(folder => IsResult(folder.Key) ? FolderOf(folder.Key) : folder.Key)
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Order(StringComparer.Ordinal)
            .ToList();
        return cases.Count == 0
            ? throw new BadInputException(place, $"is not a proof: it has no folder with a {FileNames.Market}")
            : cases.ConvertAll(ReadClearing);

        NamedProof ReadClearing(string folder)
        {
            var resultFolder = folder.Length == 0 ? ResultFolder : $"{folder}/{ResultFolder}";
            var market = CaseFiles.Read(Whole(folder, FileNames.Market));
            var result = Whole(resultFolder, FileNames.Awards);
            var name = folder.Length == 0 ? Path.GetFileNameWithoutExtension(place) : FileSet.NameOf(folder);
            return new NamedProof(name, new Proof(market, ResultFiles.Read(result), ReadSides(result)));
        }

        FileSet Whole(string folder, string mark) =>
            new FileSet(folders[folder]) is var found && found.Find(mark) is not null
                ? found
                : throw new BadInputException($"{folder}/{mark}".TrimStart('/'), $"there is no such file in {place}");
    }

    private static IReadOnlyList<AwardSide> ReadSides(FileSet result)
    {
        var folder = new FolderReader(result);
        var sides = folder.ReadRows(Sides, [Columns.Id, Side, Columns.Hedge], row => new AwardSide(
            row.Text(Columns.Id),
            row.Keyword<Side>(Side),
            row.Hedge()
        ));
        folder.ThrowIfFaulty();
        return sides;
    }

    /// <summary>Only the folders of cases and their results, so that a wrong folder is not read whole.</summary>
    private static IEnumerable<InputFile> FilesUnder(string path) =>
        from folder in Directory
            .EnumerateDirectories(
                path,
                "*",
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 }
            )
            .Prepend(path)
        where File.Exists(Path.Combine(folder, FileNames.Market)) || File.Exists(Path.Combine(folder, FileNames.Awards))
        from file in FileSet.FromFolder(folder).Files
        select file with
        {
            Name = Path.GetFullPath(Path.Combine(folder, file.Name)).Replace('\\', '/'),
        };

    private static string FolderOf(string path) => path[..Math.Max(path.LastIndexOf('/'), 0)];

    private static bool IsResult(string folder) =>
        FileSet.NameOf(folder).Equals(ResultFolder, StringComparison.OrdinalIgnoreCase);

    private static void Add(ZipArchive zip, string folder, IEnumerable<InputFile> files)
    {
        foreach (var file in files)
        {
            var entry = zip.CreateEntry($"{folder}/{FileSet.NameOf(file.Name)}", CompressionLevel.Fastest);
            entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using var content = entry.Open();
            content.Write(file.Content.Span);
        }
    }
}
