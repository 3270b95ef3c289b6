using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Cases;

/// <summary>Reads the tables of a case or a result, and gathers the faults of all of them.</summary>
/// <param name="folder">Where the files came from, if from a disk.</param>
internal sealed class FolderReader(FileSet files, string? folder = null)
{
    public List<Fault> Faults { get; } = [];

    public static FolderReader Open(string folder, IEnumerable<string> names) =>
        new(FileSet.FromFolder(folder, names), folder);

    public string Place(string name) => folder is null ? name : Path.Combine(folder, name);

    public InputFile Require(string name) =>
        files.Find(name) ?? throw new BadInputException(Place(name), "there is no such file");

    /// <summary>A file that another one names. Only a folder on a disk may lead to the disk: an upload must not.</summary>
    public InputFile Follow(string path) =>
        folder is null ? Require(FileSet.NameOf(path)) : InputFile.Open(Path.Combine(folder, path.Replace('\\', '/')));

    /// <summary>A file that is absent has no rows. One without even a header is a failed export, and is refused.</summary>
    public IReadOnlyList<T> Read<T>(string name, Column[] columns, Func<TableReader, IEnumerable<T>> read)
    {
        try
        {
            if (files.Find(name) is not { } file)
                return [];
            var table = new TableReader(file, columns) { IsExact = true };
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

    public void ThrowIfFaulty() => BadInputException.ThrowIfAny(Faults);
}
