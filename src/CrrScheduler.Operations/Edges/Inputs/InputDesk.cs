using System.Text;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <summary>
/// The one way for a person to change an input, from a page, the API or a command: propose, preview, and put exactly that in force.
/// Going back is a proposal like any other, and makes a new version.
/// </summary>
internal sealed class InputDesk(
    CrrDb db,
    InputHistory history,
    InputVersions versions,
    IInputFormats formats,
    IEnumerable<InputEditor> editors,
    InputDrafts drafts,
    SecondPerson secondPerson
)
{
    private const int MostObjections = 20;

    /// <param name="basis">The version that a form showed. Null takes whichever is in force.</param>
    public async Task<InputProposal> ProposeAsync(InputKind kind, IReadOnlyList<InputFile> upload, int? basis = null) =>
        new(kind, Basis: basis ?? await history.NumberAsync(kind), Content: await EditorOf(kind).ReadAsync(upload));

    /// <param name="whole">The input as it would be stored.</param>
    public async Task<InputProposal> ProposeAsync(InputKind kind, FileSet whole, int? basis) =>
        new(kind, whole, basis ?? await history.NumberAsync(kind));

    public async Task<InputProposal> ProposeRestoringAsync(InputKind kind, int number)
    {
        var current = await history.NumberAsync(kind);
        if ((await versions.GetAsync(kind, number)).InForce)
            throw new BadInputException(FaultCodes.NothingToChange, kind.Title, $"version {number} is in force");
        return new InputProposal(
            kind,
            await EditorOf(kind).RestoredAsync((await versions.ContentAsync(kind, number))!),
            current,
            number
        );
    }

    public async Task<InputChange> PreviewAsync(InputProposal proposal) => (await WeighAsync(proposal)).Change;

    public Task<InputChange> SetAsync(InputKind kind, IReadOnlyList<InputFile> upload, InputRequest request) =>
        ChangeAsync(() => ProposeAsync(kind, upload), request);

    public Task<InputChange> RestoreAsync(InputKind kind, int number, InputRequest request) =>
        ChangeAsync(
            () => ProposeRestoringAsync(kind, number),
            request.DryRun
                ? request
                : request with
                {
                    Reason = new Decision(request.Actor, request.Reason ?? "").Reason,
                }
        );

    public Task<InputChange> ChangeAsync(InputProposal proposal, InputRequest request) =>
        ChangeAsync(() => Task.FromResult(proposal), request);

    /// <param name="propose">Called under the market's lock, so that no other change comes between.</param>
    public async Task<InputChange> ChangeAsync(Func<Task<InputProposal>> propose, InputRequest request) =>
        request.DryRun
            ? await PreviewAsync(await propose())
            : await db.WithMarketLockAsync(async () =>
            {
                await db.AllowLongWorkAsync();
                return await ApplyAsync(await propose(), request);
            });

    private static bool AreSame(FileSet? one, FileSet other) =>
        one?.Files.Count == other.Files.Count
        && one.Files.Zip(other.Files).All(pair => pair.First.Content.Span.SequenceEqual(pair.Second.Content.Span));

    private static string TokenOf(InputProposal proposal, IEnumerable<string> objections)
    {
        string[] parts =
        [
            $"{proposal.Kind} {proposal.Basis}",
            .. proposal.Content.Files.Select(file => FileStore.HashOf(file.Content)),
            .. objections,
        ];
        return FileStore.HashOf(Encoding.UTF8.GetBytes(string.Join('\n', parts)))[..12];
    }

    private InputEditor EditorOf(InputKind kind) => editors.Single(editor => editor.Kind == kind);

    private async Task<(InputChange Change, Consequences Found)> WeighAsync(InputProposal proposal)
    {
        var (kind, content, basis, restores) = proposal;
        await versions.RefuseIfStaleAsync(kind, basis);
        var current = await versions.ContentAsync(kind, basis);
        // A first version is kept even if it is empty: it says that somebody has looked.
        var isSame = basis > 0 && AreSame(current, content);
        var differences = isSame ? [] : await formats.CompareAsync(kind, current, content);
        var found = isSame ? new Consequences() : await EditorOf(kind).WeighAsync(content, differences);
        if (restores is { } number)
            found.Warnings.AddRange(
                (await versions.ListAsync(kind))
                    .Where(undone => undone.Number > number && basis - number > 1)
                    .Select(undone =>
                        $"It undoes version {undone.Number}, by {undone.SetBy}{(undone.Reason.Length == 0 ? "." : $": {undone.Reason}")}"
                    )
            );

        var change = new InputChange(
            kind,
            isSame ? InputChangeState.Unchanged : InputChangeState.Previewed,
            basis,
            differences,
            found.Effects,
            found.Warnings,
            found.Objections,
            found.IsWeighty && await secondPerson.IsRequiredAsync(),
            TokenOf(proposal, found.Objections)
        );
        return (change, found);
    }

    private async Task<InputChange> ApplyAsync(InputProposal proposal, InputRequest request)
    {
        var kind = proposal.Kind;
        var (change, found) = await WeighAsync(proposal);
        if (request.Token is { } token && !change.Token.Equals(token.Trim(), StringComparison.OrdinalIgnoreCase))
            throw new BadInputException(
                FaultCodes.StalePreview,
                kind.Title,
                "this is no longer the change that was previewed; preview it again"
            );
        if (change.State == InputChangeState.Unchanged)
            return change;
        if (change.Objections.Count > 0 && !request.Force)
            BadInputException.ThrowIfAny(
                found.Code,
                change
                    .Objections.Take(MostObjections)
                    .Select(objection => new Fault(kind.Title, objection))
                    .Append(
                        new Fault(
                            "",
                            $"Objections in all: {change.Objections.Count}. A preview lists them, and force overrules them."
                        )
                    )
            );

        var decision = new Decision(request.Actor, ReasonOf(proposal, request, change));
        if (!change.NeedsSecondPerson)
        {
            await PutAsync(decision);
        }
        else
        {
            var act = new Act(ActKind.Input, Table.Text(kind), change.Token, $"Change the {kind.Title}")
            {
                Draft = await drafts.KeepAsync(proposal),
            };
            if ((await secondPerson.DoAsync(act, decision, PutAsync)).AwaitsSecondPerson)
                return change with { State = InputChangeState.AwaitsSecondPerson };
        }

        var version = await history.NumberAsync(kind);
        return change with
        {
            State = version > proposal.Basis ? InputChangeState.InForce : InputChangeState.Unchanged,
            Version = version,
        };

        Task PutAsync(Decision agreed) =>
            history.AsOneChangeAsync(agreed.Reason, () => EditorOf(kind).PutAsync(proposal.Content, agreed));
    }

    private static string ReasonOf(InputProposal proposal, InputRequest request, InputChange change) =>
        (proposal.Restores is { } number ? $"Back to version {number}: " : "")
        + (string.IsNullOrWhiteSpace(request.Reason) ? "No reason given" : request.Reason.Trim())
        + (change.Objections.Count > 0 ? $" (forced; objections: {change.Objections.Count})" : "");
}
