using System.IO.Compression;
using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>A folder as a browser sends it: its files one by one, or zipped.</summary>
public static class UploadedFolder
{
    public static FileSet Of(IEnumerable<InputFile> uploads) =>
        new(uploads.SelectMany(file => IsZip(file) ? Unzip(file, FileSet.NameOf) : [file]));

    /// <summary>Every file under its path, with <c>/</c> between its folders. Only a zip that is sent alone is opened.</summary>
    public static IReadOnlyList<InputFile> WithPaths(IReadOnlyList<InputFile> uploads) =>
        [
            .. from file in uploads is [var only] && IsZip(only) ? Unzip(only, path => path) : uploads
            let parts = file
                .Name.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries)
                .Where(part => part != ".")
                .ToList()
            where parts.Count > 0 && !parts.Exists(part => part is ['.', ..] or ['~', '$', ..] or "__MACOSX")
            select file with
            {
                Name = Names.Printable(string.Join('/', parts)),
            },
        ];

    internal static bool IsZip(InputFile file) =>
        file.Content.Span is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..]
        && !file.Name.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);

    /// <param name="nameOf">What to call a file, given its path in the zip.</param>
    internal static List<InputFile> Unzip(InputFile file, Func<string, string> nameOf)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(file.Content.ToArray()));
            if (zip.Entries.Sum(entry => (double)entry.Length) > FileLimits.UnzippedBytes)
                throw new BadInputException(
                    file.Name,
                    $"unzips to more than the limit of {FileLimits.UnzippedBytes >> 20} MB"
                );
            // Folders, hidden files, macOS's resource forks and Excel's lock files are no part of it.
            return
            [
                .. zip
                    .Entries.Where(entry => FileSet.NameOf(entry.FullName) is not ([] or ['.', ..] or ['~', '$', ..]))
                    .Select(entry => Read(entry, nameOf(entry.FullName)) with { Remarks = file.Remarks }),
            ];
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new BadInputException(
                file.Name,
                $"is a damaged zip file, or has a password ({error.Message}); zip it again"
            );
        }
    }

    private static InputFile Read(ZipArchiveEntry entry, string name)
    {
        using var content = entry.Open();
        return InputFile.Read(Names.Printable(name), content);
    }
}
