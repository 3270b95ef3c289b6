using CrrScheduler.Calendar;
using CrrScheduler.Market.Positions;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Prices;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>Joins the published prices of locations and of options.</summary>
internal sealed class AuctionedPaths(MarketInputs inputs, AuctionPrices auctions, OptionPrices options)
{
    /// <summary>Every clearing for any day of a term, the latest first.</summary>
    /// <param name="withOptions">Their prices take reading each auction's bids, so they are left out unless they are needed.</param>
    public async Task<List<PathPrices>> DuringAsync(Term term, bool withOptions)
    {
        var calendar = await inputs.CalendarAsync();
        var traded = new List<(string Market, OptionPrice Option)>();
        foreach (var market in withOptions ? await auctions.PublishedAsync() : [])
        {
            if (market.Process.Term.Overlaps(term))
                traded.AddRange((await options.OfAsync(market)).Select(option => ($"{market}", option)));
        }

        var byClearing = traded.ToLookup(
            each => (each.Market, calendar.TermOf(each.Option.Period), each.Option.Tou),
            each => each.Option
        );
        return
        [
            .. from clearing in await auctions.DuringAsync(term)
            let own = byClearing[(clearing.Market, clearing.Term, clearing.Tou)]
            select new PathPrices(
                clearing,
                own.ToDictionary(option => (option.Source, option.Sink), option => option.Price)
            ),
        ];
    }
}
