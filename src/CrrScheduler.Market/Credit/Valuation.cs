using CrrScheduler.Calendar;
using CrrScheduler.Market.Prices;
using NodaTime;

namespace CrrScheduler.Market.Credit;

/// <summary>What a MW on a path risks and is expected to earn over a term. It is for one thread.</summary>
/// <param name="auctions">The latest first.</param>
public sealed class Valuation(PathMargins margins, IReadOnlyList<ClearingPrices> auctions, MarketCalendar calendar)
{
    private readonly Dictionary<(Term, TimeOfUse), (int Days, int Hours)> lengths = [];
    private readonly Dictionary<(Term, TimeOfUse), List<Month>> months = [];

    public decimal Margin(string source, string sink, Term term, TimeOfUse tou) =>
        margins.Of(source, sink, tou).MarginFor(LengthOf(term, tou).Days);

    public decimal HistoricalMean(string source, string sink, Term term, TimeOfUse tou) =>
        margins.Of(source, sink, tou).MeanFor(LengthOf(term, tou).Days);

    /// <summary>
    /// The lesser of the last auction price and the historical mean. Each month takes its hours' share of the last auction
    /// that priced it, or the historical mean where none has.
    /// </summary>
    public decimal ExpectedValue(string source, string sink, Term term, TimeOfUse tou)
    {
        var risk = margins.Of(source, sink, tou);
        var auctioned = 0m;
        foreach (var month in MonthsOf(term, tou))
            auctioned += month.PriceOf(source, sink) ?? risk.MeanFor(month.Days);
        return Math.Min(auctioned, risk.MeanFor(LengthOf(term, tou).Days));
    }

    /// <summary>The days that have hours of the time of use, as only those are samples of it; and those hours.</summary>
    private (int Days, int Hours) LengthOf(Term term, TimeOfUse tou)
    {
        if (!lengths.TryGetValue((term, tou), out var length))
        {
            var hours = calendar.HoursOf(term).Where(hour => hour.Tou == tou).ToList();
            lengths[(term, tou)] = length = (hours.DistinctBy(hour => hour.Date).Count(), hours.Count);
        }

        return length;
    }

    private List<Month> MonthsOf(Term term, TimeOfUse tou)
    {
        if (months.TryGetValue((term, tou), out var parts))
            return parts;
        months[(term, tou)] = parts = [];
        for (var first = term.Start; first <= term.End; first = first.With(DateAdjusters.StartOfMonth).PlusMonths(1))
        {
            var part = new Term(first, LocalDate.Min(first.With(DateAdjusters.EndOfMonth), term.End));
            var (days, hours) = LengthOf(part, tou);
            parts.Add(
                new Month(
                    days,
                    [
                        .. auctions
                            .Where(auction => hours > 0 && auction.Tou == tou && auction.Term.Contains(part))
                            .Select(auction => (auction, (decimal)hours / LengthOf(auction.Term, tou).Hours)),
                    ]
                )
            );
        }

        return parts;
    }

    private sealed record Month(int Days, (ClearingPrices Auction, decimal Share)[] Quotes)
    {
        public decimal? PriceOf(string source, string sink)
        {
            foreach (var (auction, share) in Quotes)
            {
                if (auction.OfPath(source, sink) is { } price)
                    return price * share;
            }

            return null;
        }
    }
}
