using System.Diagnostics;
using System.Globalization;
using System.Runtime.Versioning;
using System.Text.RegularExpressions;

namespace CrrScheduler.Postgres;

/// <summary>The system's own packages and the libraries that they lack, checked by apt and unpacked, not installed.</summary>
internal sealed partial class AptSource : PostgresSource
{
    // The hooks keep the system's own caches up to date, which this update is no part of.
    private const string Settings = """
        #clear APT::Update::Pre-Invoke;
        #clear APT::Update::Post-Invoke;
        #clear APT::Update::Post-Invoke-Success;
        Debug::NoLocking "true";

        """;

    public override string Name => "apt";

    public override bool IsAtHand =>
        OperatingSystem.IsLinux() && SearchPath.Has("apt-get") && SearchPath.Has("dpkg-deb");

    /// <summary>The wanted version, or else the newest that will do, among the packages that apt-cache lists.</summary>
    public static int? Choose(int? major, string packages) =>
        ServerPackage()
            .Matches(packages)
            .Select(package => (int?)int.Parse(package.Groups[1].Value, CultureInfo.InvariantCulture))
            .Where(offered => PostgresTools.Suits(offered!.Value, major))
            .Max();

    [SupportedOSPlatform("linux")]
    protected override async Task InstallAsync(int? major, string folder, string downloads, CancellationToken cancel)
    {
        var (version, archives) = await DownloadAsync(major, downloads, cancel);
        Directory.CreateDirectory(folder);
        foreach (var archive in archives)
        {
            var unpack = await ChildProcess.RunAsync(
                new ProcessStartInfo("dpkg-deb", ["--extract", archive, folder]),
                cancel
            );
            unpack.OrFail($"dpkg-deb could not unpack {Path.GetFileName(archive)}", advice: "");
        }

        await WriteLaunchersAsync(folder, $"usr/lib/postgresql/{version}/bin", cancel);
    }

    protected override string ProgramsIn(string folder) => Path.Combine(folder, "launchers");

    private static async Task<(int Version, string[] Archives)> DownloadAsync(
        int? major,
        string folder,
        CancellationToken cancel
    )
    {
        var settings = Path.Combine(folder, "apt.conf");
        await File.WriteAllTextAsync(settings, Settings, cancel);
        Directory.CreateDirectory(Path.Combine(folder, "lists", "partial"));
        Directory.CreateDirectory(Path.Combine(folder, "archives", "partial"));

        // One broken repository fails the update, yet the others may have the package.
        var update = await RunAsync("apt-get", "update");
        var offered = await RunAsync("apt-cache", "pkgnames", "postgresql-");
        var version = Choose(major, offered.Output)
            ?? throw new DatabaseUnavailableException($"apt offers no such version.\n{update.Errors}");

        var download = await RunAsync(
            "apt-get",
            "install",
            "--yes",
            "--download-only",
            "--reinstall",
            "--no-install-recommends",
            $"postgresql-{version}",
            $"postgresql-client-{version}"
        );
        download.OrFail("apt could not fetch it", advice: "");
        return (version, Directory.GetFiles(Path.Combine(folder, "archives"), "*.deb"));

        Task<ChildProcess> RunAsync(string program, params string[] arguments) =>
            ChildProcess.RunAsync(
                new ProcessStartInfo(
                    program,
                    [
                        "-c",
                        settings,
                        "-o",
                        $"Dir::State::Lists={folder}/lists",
                        "-o",
                        $"Dir::Cache={folder}",
                        "-o",
                        $"Dir::Cache::Archives={folder}/archives",
                        .. arguments,
                    ]
                ),
                cancel
            );
    }

    // PostgreSQL finds its own files wherever it is unpacked, but the loader has to be told of the libraries.
    [SupportedOSPlatform("linux")]
    private static async Task WriteLaunchersAsync(string folder, string programs, CancellationToken cancel)
    {
        var launcher = $$"""
            #!/bin/sh
            root=$(cd "${0%/*}/.." && pwd) || exit
            for libraries in "$root"/lib/*-linux-* "$root"/usr/lib/*-linux-*; do
              export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
            done
            exec "$root/{{programs}}/${0##*/}" "$@"

            """;
        var launchers = Directory.CreateDirectory(Path.Combine(folder, "launchers")).FullName;
        foreach (var program in Directory.GetFiles(Path.Combine(folder, programs)))
        {
            var file = Path.Combine(launchers, Path.GetFileName(program));
            await File.WriteAllTextAsync(file, launcher.ReplaceLineEndings("\n"), cancel);
            File.SetUnixFileMode(file, File.GetUnixFileMode(program));
        }
    }

    [GeneratedRegex(@"^postgresql-([0-9]{1,3})$", RegexOptions.Multiline)]
    private static partial Regex ServerPackage();
}
