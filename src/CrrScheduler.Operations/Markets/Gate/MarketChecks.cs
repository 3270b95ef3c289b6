using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Screenings;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Gate;

/// <summary>The checks of a tier's or an auction's awards against its orders, limits, credit and grid.</summary>
internal sealed class MarketChecks(
    MarketInputs inputs,
    ClearedMarkets cleared,
    ReleasedModels released,
    TierLimits limits,
    Standings standings,
    BidCredit credit
)
{
    /// <inheritdoc cref="ILedgerChecks.OfAsync"/>
    public async Task<IEnumerable<Breach>> OfAsync(
        IssuedBatch batch,
        LedgerHistory history,
        LedgerChange? pending,
        bool trustsClearings
    )
    {
        var market = MarketName.Parse(batch.Cause);
        var runs = pending?.Clearings ?? await cleared.RunsAsync(market, batch.Revision);
        // A cancelled market has no clearing, and perhaps no model or limits either.
        if (runs.Count == 0)
            return PublishedCheck.Of(batch.Cause, batch.Crrs, []);

        var tierLimits =
            market.Kind == MarketKind.Auction ? []
            : pending is { Revision: 1 } ? await limits.OfAsync(market)
            : await limits.AsTheyStandAsync(market, batch, history);
        var awards = batch.Crrs.ToLookup(crr => (crr.Term, crr.Tou));
        var calendar = await inputs.CalendarAsync();
        var strangers = await standings.StrangersAsync();

        // The setting is asked once, when the awards are first published.
        var rules = new MarketRules
        {
            Orders = new()
            {
                OptionBids = pending is not { Revision: 1 } || (await inputs.RulesAsync()).Orders.OptionBids,
            },
        };
        var found = new List<Breach>();
        var published = new List<Crr>();
        foreach (var run in runs)
        {
            var frozen = await cleared.CaseAsync(run);
            var result = await cleared.ResultAsync(run);
            var model = await ModelAsync(batch, history, run, frozen);
            var isSameGrid = trustsClearings && ModelDifference.AreSameGrid(model, frozen.Model);
            var screening = new Screening(
                market,
                new Dictionary<MarketPeriod, Term> { [run.Period] = calendar.TermOf(run.Period) },
                new LocationMap(frozen.Model),
                rules
            )
            {
                TimesOfUse = calendar.TimesOfUse,
                Limits = [.. tierLimits.Where(limit => limit.Period == run.Period && limit.Tou == run.Tou)],
                WhyBarred = strangers,
            }.WithoutBounds();
            var faultOf = FaultsOf(screening, run, frozen);
            foreach (var (index, year) in frozen.Years.DefaultIfEmpty(run.Period.Year).Index())
            {
                var period = run.Period with { Year = year };
                var issuance = Issuance.For(market, period, run.Tou, calendar);
                var hours = calendar.HoursOf(run.Period, run.Tou).On(issuance.Term);
                var crrs = awards[(issuance.Term, run.Tou)].ToList();
                var held = history.FixedFor(batch, issuance.Term);
                published.AddRange(issuance.Of(frozen, result));
                found.AddRange(OrderlyCheck.Of(issuance, frozen, crrs, faultOf));
                if (index == 0 && market.Kind == MarketKind.Allocation)
                    found.AddRange(
                        EligibleCheck.Of(batch.Cause, run.Slot, crrs, screening.Limits, screening.Locations)
                    );
                if (
                    !isSameGrid
                    || !GridLoading.Same(
                        frozen.Fixed.Where(row => (row.Year ?? year) == year).Select(row => row with { Year = null }),
                        FixedCrrs.For(held, hours)
                    )
                )
                    found.AddRange(FeasibleCheck.Of(batch.Cause, model, hours, held, crrs));
            }
        }

        found.AddRange(PublishedCheck.Of(batch.Cause, batch.Crrs, published));
        if (pending is not null && market.Kind == MarketKind.Auction)
            found.AddRange(await SecuredAsync(market, pending));
        return found;
    }

    private static Func<string, string?> FaultsOf(Screening screening, ClearingRun run, MarketCase frozen)
    {
        var nominations = frozen.Nominations.ToDictionary(order => order.Id);
        var bids = frozen.Bids.ToDictionary(order => order.Id);
        return id =>
            nominations.TryGetValue(id, out var nomination)
                ? screening.FaultOf(new Order<Nomination>(run.Period, run.Tou, nomination))
                : screening.FaultOf(new Order<Bid>(run.Period, run.Tou, bids[id]));
    }

    /// <summary>The latest that was released when the batch was published, with no set-aside: those limit a tier, not the grid.</summary>
    private async Task<NetworkModel> ModelAsync(
        IssuedBatch batch,
        LedgerHistory history,
        ClearingRun run,
        MarketCase frozen
    )
    {
        // Earlier releases of this program did not record it. A correction may share its moment with the reissue that it is for.
        var until = batch.Revision == 1 ? batch.RevisedAt : batch.RevisedAt + Duration.FromMilliseconds(1);
        var revision = batch.ModelRevision
            ?? await released.RevisionForAsync(
                run.Market.Process,
                Instant.Min(until, history.NextGridChange(batch) ?? until)
            );
        var model = await released.OfRevisionAsync(run.Market.Process, revision, run.Period, run.Tou);
        return run.Market.Stage == Stage.LongTerm
            ? model with
            {
                CapacityFactor = frozen.Model.CapacityFactor,
            }
            : OfferedModel.WithShare(model, (await released.MarketsAsync(run.Market.Process)).CapacityOf(run.Market));
    }

    private async Task<IEnumerable<Breach>> SecuredAsync(MarketName auction, LedgerChange pending)
    {
        var bids = (await cleared.OrdersAsync(pending.Clearings)).Bids;
        var earlier =
            pending.Revision == 1
                ? null
                : await cleared.OrdersAsync(await cleared.RunsAsync(auction, pending.Revision - 1));
        var room = await credit.RoomAsync(auction, bids, earlier?.Bids);
        var exposure = await credit.ExposureAsync();
        return from own in bids.GroupBy(order => order.Value.Participant)
            where room.ContainsKey(own.Key)
            from breach in SecuredCheck.Of(pending.Cause, own.Key, own.Sum(exposure), room[own.Key])
            select breach;
    }
}
