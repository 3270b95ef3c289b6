using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class EnrolPage(
    Roster roster,
    ParticipantDesk enrolment,
    ParticipantsEditor editor,
    InputVersions versions
) : InputPage
{
    private string? Id => RouteData.Values["participant"] as string;

    /// <summary>Null while one is being added.</summary>
    public Operations.Core.Participants.Participant? Known { get; private set; }

    public IReadOnlyList<string> Laps { get; private set; } = [];

    /// <summary>A stale form shows what is stored now, or sending it again would undo the other change.</summary>
    public bool KeepsTyped => Refusal is not null && Refusal != FaultCodes.StalePreview;

    /// <summary>A box as it was sent in a form that was refused, or else as it is stored.</summary>
    public bool Ticked(string field, string value, bool? stored) =>
        KeepsTyped ? Request.Form[field].Contains(value) : stored == true;

    public Task<IActionResult> OnPostAsync(
        string id,
        ParticipantKind kind,
        string name,
        string[] laps,
        bool registered,
        bool nda,
        int? basis
    ) =>
        PreviewAsync(async _ =>
        {
            var details = new ParticipantDetails(name, laps, registered, nda);
            if (Id is null)
                return await editor.ProposeNewAsync(id, kind, details);

            if (basis is { } shown)
                await versions.RefuseIfStaleAsync(InputKind.Participants, shown, about: Id);

            return await editor.ProposeChangeAsync(Id, details);
        });

    protected override async Task LoadAsync()
    {
        Known = Id is null ? null : await roster.GetAsync(Id);
        Laps = [.. (await enrolment.LapsAsync()).Union(Known?.Laps ?? [])];
    }
}
