using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class DifferencesPage(ModelVersions versions) : SitePage
{
    [FromQuery]
    public string? Before { get; set; }

    [FromQuery]
    public string? After { get; set; }

    [FromQuery]
    public string? Kind { get; set; }

    public IReadOnlyList<ModelVersion> Versions { get; private set; } = [];

    public IReadOnlyList<ModelDifference> Differences { get; private set; } = [];

    public async Task<IActionResult> OnGetCsvAsync()
    {
        await LoadAsync();
        return Download.Csv("differences", ModelDifference.TableOf(Differences));
    }

    protected override async Task LoadAsync()
    {
        Versions = await versions.AllAsync();
        if (Versions.Count == 0)
            return;
        var after = await versions.FindAsync(After ?? ModelVersions.Base);
        Before = (Before is null ? Forerunner(after) : await versions.FindAsync(Before)).Name;
        After = after.Name;
        Differences = await versions.CompareAsync(Before, After);
    }

    /// <summary>The earlier revision of a release, else the process's earlier version, else the base model of the time.</summary>
    private ModelVersion Forerunner(ModelVersion version)
    {
        var earlier = Versions.SkipWhile(other => other != version).Skip(1).ToList();
        if (version.Release is not { } release)
            return earlier.Find(other => other.Release is null) ?? version;
        var alike = earlier.FindAll(other =>
            other.Release?.Period == release.Period && other.Release.Tou == release.Tou
        );
        return alike.Find(other => other.Release!.Version == release.Version)
            ?? alike.FirstOrDefault()
            ?? Versions.FirstOrDefault(other => other.Release is null && other.At <= version.At)
            ?? version;
    }
}
