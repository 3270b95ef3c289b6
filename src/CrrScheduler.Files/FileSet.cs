using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>The files of one folder, such as a case or a result, wherever they are kept.</summary>
public sealed class FileSet
{
    private readonly Dictionary<string, InputFile> byName = new(StringComparer.OrdinalIgnoreCase);

    public FileSet(IEnumerable<InputFile> files)
    {
        foreach (var file in files)
        {
            if (!byName.TryAdd(NameOf(file.Name), file))
                throw new BadInputException(
                    file.Name,
                    $"has the same name as {byName[NameOf(file.Name)].Name}; keep one"
                );
        }

        Files = [.. byName.Values.OrderBy(file => file.Name, StringComparer.Ordinal)];
    }

    /// <summary>Sorted by name.</summary>
    public IReadOnlyList<InputFile> Files { get; }

    /// <summary>Every file directly in the folder, but hidden ones and Excel's lock files.</summary>
    public static FileSet FromFolder(string path) =>
        new(Listing(path).Select(file => InputFile.Open(file) with { Name = NameOf(file) }));

    /// <summary>The file of that name in any case, or null. A workbook stands in for a CSV file.</summary>
    public InputFile? Find(string name)
    {
        var found = Spellings(name).Select(byName.GetValueOrDefault).OfType<InputFile>().ToList();
        return found.Count > 1
            ? throw new BadInputException(
                found[0].Name,
                $"{found[1].Name} is there too, and only one can count; remove the other"
            )
            : found.FirstOrDefault();
    }

    /// <summary>
    /// Replaces the case or result in a folder, and leaves other files alone. The file without which the folder cannot be
    /// read goes first and comes back last, so that a crash never leaves a mix of old and new that reads as whole.
    /// </summary>
    public void WriteTo(string folder)
    {
        var draft = Path.Combine(folder, $".writing-{Guid.NewGuid():N}");
        try
        {
            Directory.CreateDirectory(draft);
            foreach (var (name, file) in byName)
            {
                using var stream = File.Create(Path.Combine(draft, name));
                stream.Write(file.Content.Span);
                stream.Flush(flushToDisk: true);
            }

            foreach (var name in FileNames.ReplacedBy(this))
                File.Delete(Path.Combine(folder, name));
            foreach (var name in byName.Keys.OrderBy(FileNames.MarksWhole))
                File.Move(Path.Combine(draft, name), Path.Combine(folder, name), overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(folder, $"cannot be written: {error.Message}");
        }
        finally
        {
            if (Directory.Exists(draft))
                Directory.Delete(draft, recursive: true);
        }
    }

    /// <summary>Only the named files, which keep their paths so that a fault tells which folder it is in.</summary>
    internal static FileSet FromFolder(string path, IEnumerable<string> names)
    {
        var wanted = names.SelectMany(Spellings).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return new(Listing(path).Where(file => wanted.Contains(NameOf(file))).Select(InputFile.Open));
    }

    /// <summary>The names of a folder's files and of the folders in it, but those that hold a result.</summary>
    internal static List<string> NamesIn(string path) =>
        [
            .. Listing(path).Select(NameOf),
            .. Directory
                .GetDirectories(path)
                .Where(folder =>
                    !NameOf(folder).StartsWith('.') && !File.Exists(Path.Combine(folder, FileNames.Awards))
                )
                .Select(NameOf),
        ];

    internal static string NameOf(string path) => path[(path.LastIndexOfAny(['/', '\\']) + 1)..];

    internal static string[] Spellings(string name) =>
        name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
            ? [name, Path.ChangeExtension(name, ".xlsx")]
            : [name];

    private static IEnumerable<string> Listing(string path)
    {
        if (!Directory.Exists(path))
            throw new BadInputException(
                path,
                File.Exists(path) ? "is a file; expected a folder" : "there is no such folder"
            );
        try
        {
            return Directory.GetFiles(path).Where(file => NameOf(file) is not (['.', ..] or ['~', '$', ..]));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(path, $"cannot be read: {error.Message}");
        }
    }
}
