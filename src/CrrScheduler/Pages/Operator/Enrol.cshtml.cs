using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

internal sealed class EnrolPage(Roster roster, ParticipantDesk enrolment) : SitePage
{
    private string? Id => RouteData.Values["participant"] as string;

    /// <summary>Null while one is being added.</summary>
    public Operations.Core.Participants.Participant? Known { get; private set; }

    public IReadOnlyList<string> Laps { get; private set; } = [];

    /// <summary>A box as it was sent in a form that was refused, or else as it is stored.</summary>
    public bool Ticked(string field, string value, bool? stored) =>
        Faults.Count > 0 ? Request.Form[field].Contains(value) : stored == true;

    public Task<IActionResult> OnPostAsync(
        string id,
        ParticipantKind kind,
        string name,
        string[] laps,
        bool registered,
        bool nda
    )
    {
        var details = new ParticipantDetails(name, laps, registered, nda);
        return ActAsync(
            () => Id is null ? enrolment.AddAsync(id, kind, details, Actor) : enrolment.ChangeAsync(Id, details, Actor),
            $"{Id ?? id} is saved.",
            then: "/operator/participants"
        );
    }

    protected override async Task LoadAsync()
    {
        Known = Id is null ? null : await roster.GetAsync(Id);
        Laps = [.. (await enrolment.LapsAsync()).Union(Known?.Laps ?? [])];
    }
}
