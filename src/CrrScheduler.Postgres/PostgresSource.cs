namespace CrrScheduler.Postgres;

/// <summary>A package manager that can put PostgreSQL in a folder, with no privilege and no change to the system.</summary>
internal abstract class PostgresSource
{
    // A conda environment has its own path compiled in, so it cannot be made under another name and renamed.
    private const string FinishedMark = "fetched";

    /// <summary>What <see cref="PostgresTools.Setting"/> and messages call it.</summary>
    public abstract string Name { get; }

    /// <summary>Whether this machine has the package manager.</summary>
    public abstract bool IsAtHand { get; }

    /// <summary>The folders of programs that earlier fetches finished.</summary>
    public IEnumerable<string> FetchedInto(string cache) =>
        Directory.Exists(cache)
            ? Directory
                .GetDirectories(cache, $"{Name}-*")
                .Where(IsFinished)
                .Order(StringComparer.Ordinal)
                .Select(ProgramsIn)
            : [];

    /// <summary>Returns the folder of programs, fetching it unless an earlier call did. Null asks for any version.</summary>
    public async Task<string> FetchAsync(int? major, string cache, Action<string> progress, CancellationToken cancel)
    {
        var tools = Directory.CreateDirectory(cache);
        var folder = Path.Combine(cache, major is null ? $"{Name}-default" : $"{Name}-{major}");
        using var turn = await new FolderLocks(cache).TakeTurnAsync(cancel);
        if (IsFinished(folder))
            return ProgramsIn(folder);

        progress($"Fetching PostgreSQL from {Name} into {folder}");
        var downloads = folder + ".downloads";
        Delete(folder, downloads);
        try
        {
            await InstallAsync(major, folder, Directory.CreateDirectory(downloads).FullName, cancel);
            if (ServerAccount.IsRoot)
            {
                // Another user will run these programs, whatever root's umask is.
                await ChildProcess.RunAsync("chmod", "-R", "a+rX", folder);
                await ChildProcess.RunAsync("chmod", "a+x", tools.FullName, tools.Parent!.FullName);
            }

            await File.WriteAllTextAsync(Path.Combine(folder, FinishedMark), "", cancel);
            return ProgramsIn(folder);
        }
        finally
        {
            Delete(IsFinished(folder) ? [downloads] : [downloads, folder]);
        }
    }

    /// <summary>Makes <paramref name="folder"/>. Whatever is left in <paramref name="downloads"/> is deleted.</summary>
    protected abstract Task InstallAsync(int? major, string folder, string downloads, CancellationToken cancel);

    protected virtual string ProgramsIn(string folder) => Path.Combine(folder, "bin");

    private static bool IsFinished(string folder) => File.Exists(Path.Combine(folder, FinishedMark));

    private static void Delete(params string[] folders)
    {
        foreach (var folder in folders.Where(Directory.Exists))
            Directory.Delete(folder, recursive: true);
    }
}
