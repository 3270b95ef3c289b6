using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

[Menu("Participants", 30)]
internal sealed class ParticipantsPage(Roster roster) : SitePage
{
    public Paged<Operations.Core.Participants.Participant> Everyone { get; private set; } = null!;

    public static string Words(ParticipantKind kind) =>
        kind switch
        {
            ParticipantKind.Lse => "Load-serving entity",
            ParticipantKind.Udc => "Distribution company",
            _ => Show.Words(kind),
        };

    protected override async Task LoadAsync() => Everyone = Paging.Take(await roster.AllAsync());
}
