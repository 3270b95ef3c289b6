using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Orders;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Trades;

/// <summary>What can be posted and traded, and by whom.</summary>
internal sealed class TradeLots(MarketInputs inputs, CrrLedger ledger, StandingBids bids, CreditPositions credit)
{
    public async Task<LocalDate> EarliestStartAsync() =>
        (await credit.TodayAsync()).PlusDays((await inputs.RulesAsync()).Trades.LeadDays);

    /// <summary>For each path and term that a holder has, what it could trade now. Lots whose hours overlap share MW.</summary>
    public async Task<IReadOnlyList<Lot>> TradableAsync(string holder)
    {
        var earliest = await EarliestStartAsync();
        var times = (await inputs.CalendarAsync()).TimesOfUse;
        var held = await ledger.DuringAsync(new Term(earliest, LocalDate.MaxIsoValue), holder);
        var ends = held.Concat(await bids.OfferedAsync(holder)).ToLookup(crr => (crr.Source, crr.Sink));
        return
        [
            .. from lot in held.SelectMany(LotsOf).Distinct()
            let path = ends[(lot.Source, lot.Sink)].Concat(ends[(lot.Sink, lot.Source)])
            let hours = times.During(lot.Term, new TouHours(lot.Tou, lot.TouFrom))
            let free = Sellable.Of(holder, path, hours, lot.Hedge).GetValueOrDefault((lot.Source, lot.Sink))
            where free > Mw.Zero
            orderby lot.Start, lot.End, free descending
            select lot with
            {
                Mw = free,
            },
        ];

        // An older CRR goes whole, or by each of its term's own times of use that it covers.
        IEnumerable<Lot> LotsOf(Crr crr)
        {
            var start = LocalDate.Max(crr.Term.Start, earliest);
            var lot = new Lot(crr.Source, crr.Sink, Mw.Zero, crr.Tou, start, crr.Term.End) { Hedge = crr.Hedge };
            return times.YearKept(crr.Hours, start) is { } year
                ? times
                    .In(start.Year)
                    .Select(tou => lot with { Tou = tou })
                    .Prepend(lot with { HoursOf = year })
                    .Select(each => each.Under(times))
                : [lot.Under(times)];
        }
    }

    /// <summary>The lot with its locations in the model's own spelling, and its hours fixed. Its faults are added to the list.</summary>
    internal async Task<Lot> ReadAsync(Lot typed, List<Fault> faults)
    {
        var names = Names.Locations(await inputs.ModelAsync());
        var lot = typed with
        {
            Source = names.Resolve("source", typed.Source, faults),
            Sink = names.Resolve("sink", typed.Sink, faults),
        };
        faults.AddRange(lot.Faults(await credit.TodayAsync(), await inputs.RulesAsync()));
        var times = (await inputs.CalendarAsync()).TimesOfUse;
        if (lot.HoursOf is { } year && (year < 1900 || year > lot.Start.Year))
            faults.Add(
                new Fault("hoursOf", $"expected a year up to {lot.Start.Year}, when the term starts, not {year}")
            );
        else if (times.WhyNot(lot.Tou, lot.HoursOf ?? lot.Start.Year) is { } cause)
            faults.Add(new Fault("tou", cause));
        return lot.Under(times);
    }

    /// <summary>Why the seller cannot part with the lot now, or null.</summary>
    internal async Task<string?> ObstacleAsync(string seller, Lot lot) =>
        lot.Obstacle(
            seller,
            await ledger.DuringAsync(lot.Term, seller),
            await bids.OfferedAsync(seller),
            (await inputs.CalendarAsync()).TimesOfUse
        );
}
