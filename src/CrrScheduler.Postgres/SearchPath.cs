namespace CrrScheduler.Postgres;

/// <summary>Where programs are looked for: the absolute folders on PATH.</summary>
internal static class SearchPath
{
    public static IEnumerable<string> Folders =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathFullyQualified);

    public static string FileOf(string folder, string program) =>
        Path.Combine(folder, OperatingSystem.IsWindows() ? program + ".exe" : program);

    public static bool Has(string program) => Folders.Any(folder => File.Exists(FileOf(folder, program)));
}
