using System.Diagnostics;

namespace CrrScheduler.Postgres;

/// <summary>conda-forge's build, in an environment of its own.</summary>
internal sealed class CondaForgeSource : PostgresSource
{
    private static readonly string[] Managers = ["micromamba", "mamba", "conda"];

    public override string Name => "conda-forge";

    public override bool IsAtHand => Manager is not null;

    private static string? Manager => Managers.FirstOrDefault(SearchPath.Has);

    protected override async Task InstallAsync(int? major, string folder, string downloads, CancellationToken cancel)
    {
        var create = new ProcessStartInfo(
            Manager!,
            [
                "create",
                "--yes",
                "--quiet",
                "--prefix",
                folder,
                "--override-channels",
                "--channel",
                Name,
                $"postgresql={major ?? PostgresTools.DefaultMajor}",
            ]
        );
        // Files are hard links into the package cache, so a shared cache would feel changes to their permissions.
        create.Environment["CONDA_PKGS_DIRS"] = downloads;
        (await ChildProcess.RunAsync(create, cancel)).OrFail($"{create.FileName} could not fetch it", advice: "");
    }

    protected override string ProgramsIn(string folder) =>
        base.ProgramsIn(OperatingSystem.IsWindows() ? Path.Combine(folder, "Library") : folder);
}
