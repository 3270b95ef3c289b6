using CrrScheduler.Calendar;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Positions;

/// <summary>What auctions make a MW on a path worth over any days. It is for one thread.</summary>
/// <param name="auctions">The latest first.</param>
internal sealed class AuctionValues(IReadOnlyList<PathPrices> auctions, MarketCalendar calendar)
{
    private readonly Dictionary<(Term, TimeOfUse), int> hours = [];

    /// <summary>
    /// For each month of the term, its hours' share of the last auction that priced the path then. It is null for a month
    /// that none has priced. An older CRR is worth the times of use that make up its hours, if any do.
    /// </summary>
    public IEnumerable<decimal?> ByMonth(Position position) =>
        from month in MonthPrices.MonthsOf(position.Term)
        let days = month.Term.Intersect(position.Term)!.Value
        let times = calendar.TimesOfUse
        let prices = times
            .During(days, new TouHours(position.Tou, position.TouFrom))
            .ExactlyAs(times.DefinitionIn(month.Year))
            .Select(part => Of(HeldPath.Of(position) with { Tou = part.Tou }, days))
            .ToList()
        select prices.Count == 0 || prices.Contains(null) || position.Within.Count > 0 ? null : prices.Sum();

    /// <summary>These days' share of the last auction that priced the path for all of them, in dollars a MW.</summary>
    public decimal? Of(HeldPath path, Term days) =>
        (
            from auction in auctions
            where auction.Locations.Tou == path.Tou && auction.Term.Contains(days)
            let price = auction.Of(path)
            where price is not null && Hours(auction.Term, path.Tou) > 0
            select price * Hours(days, path.Tou) / Hours(auction.Term, path.Tou)
        ).FirstOrDefault();

    private int Hours(Term term, TimeOfUse tou) =>
        hours.TryGetValue((term, tou), out var known) ? known : hours[(term, tou)] = calendar.Hours(term, tou);
}
