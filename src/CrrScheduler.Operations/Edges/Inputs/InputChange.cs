using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Inputs;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <summary>An input as it would be.</summary>
/// <param name="Basis">The version that was in force when it was proposed.</param>
/// <param name="Restores">The earlier version that it goes back to, if it does.</param>
internal sealed record InputProposal(InputKind Kind, FileSet Content, int Basis, int? Restores = null);

/// <summary>Who asks for a change, and on what terms.</summary>
/// <param name="Force">Goes ahead in spite of the objections.</param>
/// <param name="Token">That of a preview, where only the change that was seen may be made.</param>
internal sealed record InputRequest(
    string Actor,
    string? Reason = null,
    bool DryRun = false,
    bool Force = false,
    string? Token = null
);

internal enum InputChangeState
{
    Previewed,
    InForce,

    /// <summary>It is the version that is in force already.</summary>
    Unchanged,
    AwaitsSecondPerson,
}

/// <param name="Who">A participant's id, or a process.</param>
internal sealed record InputEffect(string Who, string What);

/// <summary>What a change to an input does, or would do.</summary>
/// <param name="Version">The one that is in force once the request is answered.</param>
/// <param name="Objections">Why the change is refused unless it is forced.</param>
/// <param name="Token">Confirms exactly this change, with these objections.</param>
internal sealed record InputChange(
    InputKind Input,
    InputChangeState State,
    int Version,
    IReadOnlyList<InputDifference> Differences,
    IReadOnlyList<InputEffect> Effects,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> Objections,
    bool NeedsSecondPerson,
    string Token
)
{
    public string Summary =>
        State switch
        {
            InputChangeState.InForce => $"Version {Version} of the {Input.Title} is in force.",
            InputChangeState.Unchanged =>
                $"Nothing differs from version {Version} of the {Input.Title}, which stays in force.",
            InputChangeState.AwaitsSecondPerson => ActOutcome.Awaiting,
            _ => "Nothing has changed.",
        };
}

internal static class InputKinds
{
    public static InputKind Parse(string? name) =>
        Enum.GetValues<InputKind>().Where(kind => Table.Text(kind) == name).ToList() is [var named]
            ? named
            : throw new BadInputException(
                FaultCodes.NotFound,
                name ?? "input",
                $"there is no such input; expected one of {string.Join(", ", Enum.GetValues<InputKind>().Select(kind => Table.Text(kind)))}"
            );

    extension(InputKind kind)
    {
        /// <summary>As it reads after "the".</summary>
        public string Title =>
            kind switch
            {
                InputKind.NetworkModel => "base model",
                InputKind.Outages => "planned outages",
                InputKind.Holdings => "imported holdings",
                _ => Table.Text(kind),
            };
    }
}
