using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Public;

[Menu("Overview", 0)]
internal sealed class HomePage(MarketEvents events, PublicResults results) : SitePage
{
    public List<MarketEvent> Open { get; private set; } = [];

    public MarketEvent? Next { get; private set; }

    public IReadOnlyList<MarketEvent> Coming { get; private set; } = [];

    public PublishedMarket? Auction { get; private set; }

    public override bool IsLive => true;

    protected override async Task LoadAsync()
    {
        var ahead = (await events.AllAsync()).FindAll(each => !each.IsPast);
        Open = ahead.FindAll(each => each.State == EventState.Open);
        Next = ahead.Find(each => each is { State: EventState.Upcoming, Closes: not null });
        Coming = [.. ahead.Take(Open.Count + 8)];
        Auction = (await results.AuctionsAsync()).FirstOrDefault();
    }
}
