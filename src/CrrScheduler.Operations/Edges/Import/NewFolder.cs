using CrrScheduler.Files;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.Edges.Import;

internal static class NewFolder
{
    /// <summary>Writes files, named by their paths, into a new or empty folder. It appears whole or not at all.</summary>
    /// <returns>Each file's path and size, sorted.</returns>
    public static async Task<IReadOnlyList<(string Name, int Bytes)>> WriteAsync(
        string path,
        IAsyncEnumerable<InputFile> files
    )
    {
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            throw new BadInputException(
                path,
                "expected a new or empty folder, so that nothing is overwritten or mixed in"
            );
        var written = new List<(string Name, int Bytes)>();
        var draft = $"{folder}.writing-{Guid.NewGuid():N}";
        try
        {
            await foreach (var file in files)
            {
                var target = Path.Combine(draft, file.Name);
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                await using var stream = File.Create(target);
                await stream.WriteAsync(file.Content);
                stream.Flush(flushToDisk: true);
                written.Add((file.Name, file.Content.Length));
            }
            if (Directory.Exists(folder))
                Directory.Delete(folder);
            Directory.Move(draft, folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(path, $"cannot be written: {error.Message}");
        }
        finally
        {
            if (Directory.Exists(draft))
                Directory.Delete(draft, recursive: true);
        }
        return [.. written.OrderBy(file => file.Name, StringComparer.Ordinal)];
    }
}
