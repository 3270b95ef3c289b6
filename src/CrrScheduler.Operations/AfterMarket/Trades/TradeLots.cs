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

    /// <summary>For each path and term that a holder has, what it could trade now. Lots whose terms overlap share MW.</summary>
    public async Task<IReadOnlyList<Lot>> TradableAsync(string holder)
    {
        var earliest = await EarliestStartAsync();
        var held = await ledger.DuringAsync(new Term(earliest, LocalDate.MaxIsoValue), holder);
        var ends = held.Concat(await bids.OfferedAsync(holder)).ToLookup(crr => (crr.Source, crr.Sink));
        return
        [
            .. from lot in held.Select(crr => new Lot(
                    crr.Source,
                    crr.Sink,
                    Mw.Zero,
                    crr.Tou,
                    LocalDate.Max(crr.Term.Start, earliest),
                    crr.Term.End
                ))
                .Distinct()
            let path = ends[(lot.Source, lot.Sink)].Concat(ends[(lot.Sink, lot.Source)])
            let free = Sellable.Of(holder, path, lot.Term, lot.Tou).GetValueOrDefault((lot.Source, lot.Sink))
            where free > Mw.Zero
            orderby lot.Start, lot.End, free descending
            select lot with
            {
                Mw = free,
            },
        ];
    }

    /// <summary>The lot with its locations in the model's own spelling. Its faults are added to the list.</summary>
    internal async Task<Lot> ReadAsync(Lot typed, List<Fault> faults)
    {
        var names = Names.Locations(await inputs.ModelAsync());
        var lot = typed with
        {
            Source = names.Resolve("source", typed.Source, faults),
            Sink = names.Resolve("sink", typed.Sink, faults),
        };
        faults.AddRange(lot.Faults(await credit.TodayAsync(), await inputs.RulesAsync()));
        return lot;
    }

    /// <summary>Why the seller cannot part with the lot now, or null.</summary>
    internal async Task<string?> ObstacleAsync(string seller, Lot lot) =>
        lot.Obstacle(seller, await ledger.DuringAsync(lot.Term, seller), await bids.OfferedAsync(seller));
}
