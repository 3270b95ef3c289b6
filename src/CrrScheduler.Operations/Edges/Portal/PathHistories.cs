using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Positions;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Prices;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>What a MW on a path cost and paid in one month, in dollars.</summary>
/// <param name="Hours">The month's hours of the time of use.</param>
/// <param name="SeasonPrice">Those hours' share of the last auction that sold a longer term.</param>
/// <param name="MonthPrice">In the last auction that sold the month alone.</param>
/// <param name="Paid">At day-ahead prices, before shortfalls. Null where there are none.</param>
/// <param name="PaidHours">The hours so far that have prices.</param>
internal sealed record PathMonth(
    ProcessId Month,
    int Hours,
    decimal? SeasonPrice,
    decimal? MonthPrice,
    decimal? Paid,
    int PaidHours
);

/// <param name="Months">Those with a price of any kind, the earliest first.</param>
internal sealed record PathHistory(
    string Source,
    string Sink,
    TimeOfUse Tou,
    Hedge Hedge,
    IReadOnlyList<PathMonth> Months
)
{
    public Table Table() =>
        Files.Tables.Table.Of("month,hours,season_price,month_price,paid,paid_hours", Months, each =>
            [each.Month, each.Hours, each.SeasonPrice, each.MonthPrice, each.Paid, each.PaidHours]
        );
}

/// <summary>Sets a path's auction prices against what it paid.</summary>
internal sealed class PathHistories(MarketInputs inputs, AuctionedPaths auctions, DayAheadPrices dayAhead, IClock clock)
{
    public const int UsualMonths = 12;
    public const int MostMonths = 60;

    /// <param name="months">How many past months to give. Those to come are given as far as they are auctioned.</param>
    public async Task<PathHistory> OfAsync(HeldPath typed, int months)
    {
        var names = Names.Locations(await inputs.ModelAsync());
        var faults = new List<Fault>();
        var path = typed with
        {
            Source = names.Resolve("source", typed.Source, faults),
            Sink = names.Resolve("sink", typed.Sink, faults),
        };
        if (faults.Count == 0 && path.Source == path.Sink)
            faults.Add(new Fault("sink", $"the source and the sink are both {path.Source}"));
        if (months is < 1 or > MostMonths)
            faults.Add(new Fault("months", $"expected 1 to {MostMonths}"));
        var calendar = await inputs.CalendarAsync();
        if (!calendar.TimesOfUse.All.Contains(path.Tou))
            faults.Add(new Fault("tou", $"the calendar has no {path.Tou.InWords()} hours"));
        BadInputException.ThrowIfAny(faults);

        var today = calendar.DateOf(clock.GetCurrentInstant());
        var first = today.With(DateAdjusters.StartOfMonth).PlusMonths(-months);
        var cleared = await auctions.DuringAsync(new Term(first, LocalDate.MaxIsoValue), path.Hedge == Hedge.Option);
        var isMonth = cleared.ToLookup(each => MonthPrices.MonthOf(each.Term.Start).Term == each.Term);
        var seasons = new AuctionValues([.. isMonth[false]], calendar);
        var single = new AuctionValues([.. isMonth[true]], calendar);

        var rows = new List<PathMonth>();
        foreach (
            var month in MonthPrices.MonthsOf(
                new Term(first, cleared.Select(each => each.Term.End).Append(today).Max())
            )
        )
        {
            var paid = month.Term.Start <= today ? await PaidAsync(path, month, today, calendar) : [];
            rows.Add(
                new PathMonth(
                    month,
                    calendar.Hours(month.Term, path.Tou),
                    Rounded(seasons.Of(path, month.Term)),
                    Rounded(single.Of(path, month.Term)),
                    paid.Count == 0 ? null : Rounded(paid.Sum(hour => hour.Amount)),
                    paid.Count
                )
            );
        }

        rows.RemoveAll(row => (row.SeasonPrice ?? row.MonthPrice ?? row.Paid) is null);
        return new PathHistory(path.Source, path.Sink, path.Tou, path.Hedge, rows);
    }

    private static decimal? Rounded(decimal? price) => price is { } exact ? decimal.Round(exact, 4) : null;

    private async Task<List<HourlyPayment>> PaidAsync(
        HeldPath path,
        ProcessId month,
        LocalDate today,
        MarketCalendar calendar
    )
    {
        var days = month.Term with { End = LocalDate.Min(month.Term.End, today) };
        var oneMw = new Position("", path.Source, path.Sink, Mw.Truncate(1), path.Hedge, path.Tou, days)
        {
            TouFrom = calendar.TimesOfUse.DefinitionIn(month.Year),
        };
        return [.. HourlyPayment.Of(oneMw, await dayAhead.MonthAsync(month, [path.Source, path.Sink]))];
    }
}
