using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Models;

/// <param name="Name"><c>base@2</c>, or a release as <c>2027-03/fnm-v2/2027_M03-on@1</c>.</param>
/// <param name="Release">Null for a base model.</param>
internal sealed record ModelVersion(string Name, string Title, Instant At, string Folder, Release? Release);

/// <summary>Every network model that was ever loaded or released, and what differs between any two.</summary>
internal sealed class ModelVersions(CrrDb db, FileStore files)
{
    public const string Base = "base";

    /// <summary>The newest first.</summary>
    public async Task<IReadOnlyList<ModelVersion>> AllAsync()
    {
        var loaded = await db.Set<InputVersion>()
            .AsNoTracking()
            .Where(input => input.Kind == InputKind.NetworkModel)
            .OrderBy(input => input.Id)
            .ToListAsync();
        var released = await db.Set<Release>().AsNoTracking().ToListAsync();
        return
        [
            .. loaded
                .Select(
                    (input, i) =>
                        new ModelVersion($"{Base}@{i + 1}", $"Base model {i + 1}", input.SetAt, input.Folder, null)
                )
                .Reverse(),
            .. released
                .OrderByDescending(each => each.At)
                .ThenByDescending(each => each.Revision)
                .ThenBy(each => Step.KeyOf(each.Process, each.Version), StringComparer.Ordinal)
                .ThenBy(each => each.Period.Number)
                .ThenBy(each => each.Tou)
                .Select(Describe),
        ];
    }

    /// <summary>
    /// A name may leave out its revision, for the latest, and its period and time of use, for the first on-peak.
    /// </summary>
    public async Task<ModelVersion> FindAsync(string name)
    {
        var (stem, revision) = name.Trim().Split('@', 2) is [var first, var number]
            ? (first, $"@{number}")
            : (name.Trim(), "");
        return (await AllAsync()).FirstOrDefault(version =>
            version.Name.EndsWith(revision, StringComparison.Ordinal)
            && (
                version.Name.Split('@')[0] == stem
                || (version.Release is { } release && Step.KeyOf(release.Process, release.Version) == stem)
            )
        )
            ?? throw new BadInputException(
                FaultCodes.NotFound,
                name,
                "there is no such network model; name one such as base, base@1 or 2027-03/fnm-v2"
            );
    }

    public Task<NetworkModel> ReadAsync(ModelVersion version) => files.ReadAsync(version.Folder, ModelFiles.Read);

    public async Task<IReadOnlyList<ModelDifference>> CompareAsync(string before, string after) =>
        ModelDifference.Between(await ReadAsync(await FindAsync(before)), await ReadAsync(await FindAsync(after)));

    private static ModelVersion Describe(Release release)
    {
        var season = release.Process.IsAnnual ? $"season {release.Period.Number}, " : "";
        var revision = release.Revision > 1 ? $", revision {release.Revision}" : "";
        return new ModelVersion(
            $"{Step.IdOf(release.Process, release.Version, MarketTime.Slot(release.Period, release.Tou))}@{release.Revision}",
            $"{release.Process.Title}: {Steps.TitleOf(release.Version)}{revision} ({season}{release.Tou.Format()})",
            release.At,
            release.Folder,
            release
        );
    }
}
