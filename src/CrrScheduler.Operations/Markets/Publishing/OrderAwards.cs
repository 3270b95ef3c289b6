using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Results;

namespace CrrScheduler.Operations.Markets.Publishing;

/// <param name="Side">Null for a nomination.</param>
/// <param name="Awarded">Net of hub counterflows.</param>
/// <param name="Price">The path's clearing price in an auction, in dollars a MW.</param>
internal sealed record OrderAward(
    string Slot,
    string Order,
    string Participant,
    Side? Side,
    string Source,
    string Sink,
    Mw Asked,
    Mw Awarded,
    decimal? Price
)
{
    public static Table Table(IEnumerable<OrderAward> awards) =>
        Files.Tables.Table.Of("clearing,order,participant,side,source,sink,asked_mw,awarded_mw,price", awards, each =>
            [
                each.Slot,
                each.Order,
                each.Participant,
                each.Side,
                each.Source,
                each.Sink,
                each.Asked,
                each.Awarded,
                each.Price,
            ]
        );

    public static IEnumerable<OrderAward> In(string slot, MarketCase frozen, ClearingResult result)
    {
        var awards = result.Awards.ToLookup(award => award.Id);
        return
        [
            .. frozen.Bids.Select(bid => Of(bid.Id, bid.Participant, bid.Side, bid.Source, bid.Sink, bid.Mw)),
            .. frozen.Nominations.Select(each => Of(each.Id, each.Participant, null, each.Source, each.Sink, each.Mw)),
        ];

        OrderAward Of(string id, string participant, Side? side, string source, string sink, Mw asked) =>
            new(
                slot,
                // A case puts the owner before each id, to keep them apart.
                id.StartsWith($"{participant}:", StringComparison.Ordinal)
                    ? id[(participant.Length + 1)..]
                    : id,
                participant,
                side,
                source,
                sink,
                asked,
                awards[id].Sum(award => award.Role == AwardRole.Counterflow ? -award.Mw : award.Mw),
                awards[id].FirstOrDefault()?.Price
            );
    }
}

/// <summary>Each order of a market's latest clearings, with what it got. For operators only: they may be unpublished.</summary>
internal sealed class OrderAwards(ClearedMarkets cleared)
{
    /// <summary>The most MW refused first, since those are the orders that someone will ask about.</summary>
    /// <param name="search">Words that must each be in the order's id, participant, source, sink or clearing.</param>
    public async Task<List<OrderAward>> OfAsync(MarketName market, string? search)
    {
        var words = (search ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var all = new List<OrderAward>();
        foreach (var run in await cleared.LatestAsync(market))
            all.AddRange(OrderAward.In(run.Slot, await cleared.CaseAsync(run), await cleared.ResultAsync(run)));
        return
        [
            .. all.Where(each =>
                    words.All(word =>
                        $"{each.Order} {each.Participant} {each.Source} {each.Sink} {each.Slot}".Contains(
                            word,
                            StringComparison.OrdinalIgnoreCase
                        )
                    )
                )
                .OrderByDescending(each => each.Asked - each.Awarded),
        ];
    }
}
