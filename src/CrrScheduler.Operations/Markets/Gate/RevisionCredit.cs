using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Screenings;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Gate;

/// <summary>
/// A bid that lost has freed its collateral, and a migration's parties had the credit only for what it left them. So what a
/// correction adds must be covered today, and all of its revisions draw on the same free credit.
/// </summary>
internal sealed class RevisionCredit(MarketInputs inputs, ClearedMarkets cleared, BidCredit credit, IClock clock)
{
    public async Task<List<Breach>> BreachesAsync(
        IReadOnlyList<LedgerChange> revisions,
        LedgerHistory before,
        LedgerHistory after
    )
    {
        var calendar = await inputs.CalendarAsync();
        var today = calendar.DateOf(clock.GetCurrentInstant());
        var rises = new List<Rise>();
        var gainers = new Dictionary<string, string>();
        foreach (var revision in revisions)
        {
            var was = before.Find(revision.Cause)!;
            if (MarketName.TryParse(revision.Cause, out var market) && market.Kind == MarketKind.Auction)
            {
                var earlier = await StakesAsync(await cleared.RunsAsync(market, was.Revision));
                var stakes = await StakesAsync(revision.Clearings);

                // Period by period: what one is owed back frees nothing for another.
                rises.AddRange(
                    from key in stakes.Keys.Union(earlier.Keys)
                    let now = stakes.GetValueOrDefault(key)
                    let then = earlier.GetValueOrDefault(key)
                    let takenBack = Math.Max(then.Proceeds - now.Proceeds, 0)
                    let hasBegun = calendar.TermOf(key.Period).Start <= today
                    select new Rise(
                        revision.Cause,
                        key.Bidder,
                        Math.Max(now.Exposure - then.Exposure, 0) + (hasBegun ? takenBack : 0),
                        hasBegun ? 0 : takenBack
                    )
                );
            }
            else if (was.Kind is CauseKind.Migration or CauseKind.Handover)
            {
                foreach (var gain in after.Find(revision.Cause)!.GainsOver(was))
                    gainers.TryAdd(gain.Holder, revision.Cause);
            }
        }

        foreach (var (holder, cause) in gainers.Where(gainer => gainer.Key != Crr.Iso))
            rises.Add(
                new Rise(cause, holder, await credit.ToHoldAsync(holder, Difference(holder, today, before, after)))
            );

        var found = new List<Breach>();
        foreach (
            var own in rises
                .Where(rise => rise.Holder != Crr.Iso && rise.Dollars + rise.Proceeds > 0)
                .GroupBy(rise => rise.Holder)
        )
        {
            var position = await credit.PositionAsync(own.Key);
            var dollars =
                own.Sum(rise => rise.Dollars) + Math.Max(own.Sum(rise => rise.Proceeds) - position.Holding.Total, 0);
            found.AddRange(SecuredCheck.OfCorrected(own.First().Cause, own.Key, dollars, Math.Max(position.Free, 0)));
        }

        return found;
    }

    /// <summary>The rows that turn a holder's allocated CRRs into the corrected ones. A smaller loss may come of a smaller award.</summary>
    private static List<Crr> Difference(string holder, LocalDate today, LedgerHistory before, LedgerHistory after)
    {
        var was = Allocated(before);
        var now = Allocated(after);
        return
        [
            .. now.Except(was),
            .. was.Except(now).Select(crr => crr with { Source = crr.Sink, Sink = crr.Source }),
        ];

        List<Crr> Allocated(LedgerHistory history) =>
            history
                .Of(_ => true, new Term(today, LocalDate.MaxIsoValue))
                .FindAll(crr =>
                    crr.Holder == holder
                    && crr is { Hedge: Hedge.Obligation, Origin: not (Origin.Auction or Origin.Sale) }
                );
    }

    private async Task<Dictionary<(string Bidder, MarketPeriod Period), Stake>> StakesAsync(
        IEnumerable<ClearingRun> runs
    )
    {
        var exposure = await credit.ExposureAsync();
        var stakes = new Dictionary<(string Bidder, MarketPeriod Period), Stake>();
        foreach (var run in runs)
        {
            var bids = (await cleared.CaseAsync(run)).Bids.ToDictionary(bid => bid.Id);
            foreach (var award in (await cleared.ResultAsync(run)).Awards.Where(award => award.Mw > Mw.Zero))
            {
                var price = award.Price ?? 0;
                var won = bids[award.Id] with { Points = [new(Mw.Zero, price), new(award.Mw, price)] };
                var stake = stakes.GetValueOrDefault((won.Participant, run.Period));
                stakes[(won.Participant, run.Period)] = new Stake(
                    stake.Exposure + exposure(new Order<Bid>(run.Period, run.Tou, won)),
                    stake.Proceeds + (won.Side == Side.Buy ? Math.Max(-price, 0) * award.Mw.Value : 0)
                );
            }
        }

        return stakes;
    }

    /// <param name="Proceeds">Taken back for a period still to come. As far as the holding requirement goes, it has kept them.</param>
    private sealed record Rise(string Cause, string Holder, decimal Dollars, decimal Proceeds = 0);

    /// <param name="Exposure">Of a bidder's awards, were they flat bids at their clearing prices.</param>
    /// <param name="Proceeds">What went to its collateral for negative prices.</param>
    private readonly record struct Stake(decimal Exposure, decimal Proceeds);
}
