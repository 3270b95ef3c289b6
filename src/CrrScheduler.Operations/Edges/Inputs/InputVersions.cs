using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <param name="Number">0 is what a new market starts with, which nobody set.</param>
/// <param name="Reason">Empty where none was given.</param>
internal sealed record ListedVersion(
    InputKind Input,
    int Number,
    bool InForce,
    string? SetBy,
    Instant? SetAt,
    string Reason
);

/// <summary>Reads the versions of the inputs back.</summary>
internal sealed class InputVersions(InputHistory history, FileStore files, IInputFormats formats, MarketInputs inputs)
{
    /// <summary>The version in force of each input that has one.</summary>
    public async Task<List<ListedVersion>> InForceAsync()
    {
        var all = new List<ListedVersion>();
        foreach (var kind in Enum.GetValues<InputKind>())
            all.AddRange((await ListAsync(kind)).Take(1));
        return all;
    }

    /// <summary>The newest first.</summary>
    public async Task<List<ListedVersion>> ListAsync(InputKind kind)
    {
        var stored = await history.AllAsync(kind);
        var listed = stored
            .Select(
                (each, i) => new ListedVersion(kind, i + 1, i + 1 == stored.Count, each.SetBy, each.SetAt, each.Reason)
            )
            .Reverse()
            .ToList();
        if (kind != InputKind.NetworkModel)
            listed.Add(new ListedVersion(kind, 0, stored.Count == 0, null, null, "What a new market starts with"));
        return listed;
    }

    /// <param name="number">Null for the one in force.</param>
    public async Task<ListedVersion> GetAsync(InputKind kind, int? number) =>
        (await ListAsync(kind)).Find(version => number is null || version.Number == number)
        ?? throw new BadInputException(
            FaultCodes.NotFound,
            kind.Title,
            number is null ? "none is loaded" : $"there is no version {number}"
        );

    /// <returns>Null for the model before the first.</returns>
    public async Task<FileSet?> ContentAsync(InputKind kind, int number) =>
        number == 0
            ? InputFormats.Initial(kind)
            : await files.FolderAsync((await history.AllAsync(kind))[number - 1].Folder);

    /// <summary>A version as the files that an operator would edit and give again.</summary>
    public async Task<FileSet> FilesAsync(ListedVersion version) =>
        InputFormats.ForEditing(
            version.Input,
            (await ContentAsync(version.Input, version.Number))!,
            await inputs.CalendarAsync()
        );

    /// <param name="since">By default, the version before it.</param>
    public async Task<IReadOnlyList<InputDifference>> DifferencesAsync(ListedVersion version, int? since = null)
    {
        var kind = version.Input;
        var earlier = since is null or 0
            ? since ?? Math.Max(version.Number - 1, 0)
            : (await GetAsync(kind, since)).Number;
        return await formats.CompareAsync(
            kind,
            await ContentAsync(kind, earlier),
            (await ContentAsync(kind, version.Number))!
        );
    }

    /// <summary>Refuses a form or a preview that was made before somebody else's change, and says what that was.</summary>
    /// <param name="about">The one item that the form edits, if it leaves the others alone.</param>
    public async Task RefuseIfStaleAsync(InputKind kind, int basis, string? about = null)
    {
        const int MostListed = 10;
        if (await history.NumberAsync(kind) == basis)
            return;

        var current = await GetAsync(kind, number: null);
        List<InputDifference> since =
        [
            .. (await DifferencesAsync(current, basis)).Where(each => about is null || each.Name == about),
        ];
        if (about is not null && since.Count == 0)
            return;

        var why = current.Reason.Length == 0 ? "" : $" ({current.Reason})";
        BadInputException.ThrowIfAny(
            FaultCodes.StalePreview,
            InputDifference
                .Lines(since, MostListed)
                .Select(line => new Fault("", line))
                .Prepend(
                    new Fault(
                        kind.Title,
                        $"you began from version {basis}, and {current.SetBy} has since put version {current.Number} in force{why}; make your change again on that"
                    )
                )
        );
    }
}
