using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace CrrScheduler.Postgres;

/// <summary>The live PostgreSQL process that a cluster's pid file names. It has no port in its first moments.</summary>
internal sealed partial record Postmaster(int Id, int? Port)
{
    public static string FileOf(Cluster cluster) => Path.Combine(cluster.Folder, "postmaster.pid");

    /// <summary>Null when there is no pid file, or its process has ended, or its number now belongs to another program.</summary>
    public static Postmaster? Of(Cluster cluster)
    {
        var lines = Read(FileOf(cluster)).Split('\n');
        return Number(lines[0]) is { } id && IsPostgres(id)
            ? new Postmaster(id, Number(lines.ElementAtOrDefault(3)))
            : null;
    }

    public static int? LastPort(Cluster cluster) =>
        Number(PortOption().Match(Read(Path.Combine(cluster.Folder, "postmaster.opts"))).Groups[1].Value);

    private static bool IsPostgres(int id)
    {
        // In a container with no init, a dead server stays listed as a zombie.
        if (OperatingSystem.IsLinux())
            return LivePostgres().IsMatch(Read($"/proc/{id}/stat"));

        try
        {
            using var process = Process.GetProcessById(id);
            return process.ProcessName == "postgres";
        }
        catch (Exception failure) when (failure is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    private static string Read(string file)
    {
        try
        {
            using var stream = File.Open(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var reader = new StreamReader(stream);
            return reader.ReadToEnd();
        }
        catch (IOException) when (!File.Exists(file))
        {
            return "";
        }
    }

    private static int? Number(string? text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    [GeneratedRegex(@"^\d+ \((postgres|postmaster)\) [^ZX]")]
    private static partial Regex LivePostgres();

    [GeneratedRegex("\"-p\" \"(\\d+)\"")]
    private static partial Regex PortOption();
}
