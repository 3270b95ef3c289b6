using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Participant.Awards;

[Menu("Awards", 20)]
internal sealed class AwardListPage(PublicResults results) : SitePage
{
    public Paged<PublishedMarket> Markets { get; private set; } = Paged<PublishedMarket>.Empty;

    protected override async Task LoadAsync() =>
        Markets = Paging.Take(
            Participant.Kind == ParticipantKind.Lse ? await results.MarketsAsync() : await results.AuctionsAsync()
        );
}
