using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Cases;

/// <summary>Reads the tables of a case or a result, and gathers the faults of all of them.</summary>
/// <param name="folder">Where the files came from, if from a disk.</param>
internal sealed class FolderReader(FileSet files, string? folder = null)
{
    public List<Fault> Faults { get; } = [];

    /// <summary>Gathers a base model's rows for some months or a time of use. Null for a case, which may have none.</summary>
    public VariedRows? Varied { get; set; }

    public FileRemarks? Remarks { get; } =
        folder is null
            ? files.Files.Select(file => file.Remarks).FirstOrDefault(each => each is not null)
            : FileRemarks.Current;

    public static FolderReader Open(string folder, IEnumerable<string> names) =>
        new(FileSet.FromFolder(folder, names), folder);

    public string Place(string name) => folder is null ? name : Path.Combine(folder, name);

    public InputFile? Find(string name) => files.Find(name);

    public InputFile Require(string name) =>
        files.Find(name) ?? throw new BadInputException(Place(name), "there is no such file");

    /// <summary>The file that <c>market.json</c> names. Only a folder on a disk may lead to the disk: an upload must not.</summary>
    public InputFile FollowToNetwork(string path)
    {
        if (folder is not null)
            return InputFile.Open(Path.Combine(folder, path.Replace('\\', '/')));

        // A zip that is uploaded among the files has been unpacked already.
        var name = FileSet.NameOf(path);
        var isUnpacked = name.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) && files.Find(name) is null;
        return isUnpacked && Where(NetworkFile.HasNetworkType) is [var only] ? only : Require(name);
    }

    /// <summary>The folder's files with such a name, sorted.</summary>
    public List<InputFile> Where(Func<string, bool> isWanted) =>
        folder is null
            ? [.. files.Files.Where(file => isWanted(file.Name))]
            :
            [
                .. FileSet
                    .NamesIn(folder)
                    .Where(isWanted)
                    .Order(StringComparer.Ordinal)
                    .Select(name => InputFile.Open(Place(name))),
            ];

    /// <param name="isRead">The files that are read besides the known ones.</param>
    public void CheckStrays(string[] known, Func<string, bool> isRead)
    {
        var present = (folder is null ? files.Files.Select(file => FileSet.NameOf(file.Name)) : FileSet.NamesIn(folder))
            .Where(name => !isRead(name) && !FileNames.BesideModel.Contains(name, StringComparer.OrdinalIgnoreCase))
            .ToList();
        // Not read here, but rightly named: no slip for one that is.
        var others = present.FindAll(name =>
            FileNames
                .OfOtherUse.Except(known)
                .SelectMany(FileSet.Spellings)
                .Contains(name, StringComparer.OrdinalIgnoreCase)
        );
        foreach (var name in others)
            Remarks?.Add(
                $"{Place(name)} is no part of a {(known.Contains(FileNames.Bids) ? "case" : "network model")}, and was left out."
            );
        Faults.AddRange(StrayFiles.Check(folder ?? "", [.. present.Except(others)], known, Remarks));
    }

    /// <summary>A file that is absent has no rows. One without even a header is a failed export, and is refused.</summary>
    public IReadOnlyList<T> Read<T>(string name, Column[] columns, Func<TableReader, IEnumerable<T>> read)
    {
        try
        {
            if (files.Find(name) is not { } file)
                return [];
            var mayVary = FileNames.MayVaryByPeriod.Contains(name);
            var table = new TableReader(
                file,
                mayVary && Varied is not null ? [.. columns, .. VariedRows.Both] : columns
            )
            {
                IsExact = true,
            };
            // Read without them, a row for some months would count in all.
            if (mayVary && Varied is null && table.Undeclared("months", "tou") is { } title)
                throw new BadInputException(
                    file.Name,
                    $"has the column {Names.Quote(title)}, but a case is for one period and time of use; only a market's base model may vary"
                );
            var values = read(table).ToList();
            Faults.AddRange(table.Faults);
            return values;
        }
        catch (BadInputException refusal)
        {
            Faults.AddRange(refusal.Faults);
            return [];
        }
    }

    public IReadOnlyList<T> ReadRows<T>(string name, Column[] columns, Func<Row, T> read) =>
        Read(name, columns, table => table.Rows().Select(read));

    public Applicability WhenOf(Row row) => Varied is null ? default : VariedRows.WhenOf(row);

    public void ThrowIfFaulty() => BadInputException.ThrowIfAny(Faults);
}
