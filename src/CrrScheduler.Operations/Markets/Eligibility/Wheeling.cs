using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Credit;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>
/// An LSE outside the area shows its need each year, and prepays wheeling for each MW and hour that it nominates.
/// </summary>
internal sealed class Wheeling(
    CrrDb db,
    MarketInputs inputs,
    LoadStatuses special,
    OrderBook book,
    CrrLedger ledger,
    AuditLog audit
)
{
    private const decimal MostDollars = 1_000_000_000_000;
    private const decimal MostCharge = 10_000;

    /// <summary>Record it again to raise what is prepaid.</summary>
    public Task RecordShowingAsync(ShowingOfNeed showing, string actor) =>
        db.WithMarketLockAsync(async () =>
        {
            var (id, year, evidence, charge, prepaid) = showing;
            LoadStatuses.CheckYear(year);
            var earlier = await ShowingAsync(id, year);
            var spent = await SpentAsync(showing with { WheelingCharge = Math.Clamp(charge, 0, MostCharge) });
            var hasNominated =
                earlier is not null && await SpentAsync(earlier with { WheelingCharge = MostCharge }) > 0;
            string?[] faults =
            [
                (await special.StatusAsync(id)).Kind == LoadKind.OutsideArea
                    ? null
                    : "only an LSE outside the area shows its need",
                string.IsNullOrWhiteSpace(evidence) ? "say what the LSE showed" : null,
                charge is >= 0 and <= MostCharge
                    ? null
                    : $"expected a wheeling charge of $0 to ${MostCharge} a MWh, not {charge}",
                hasNominated && charge != earlier!.WheelingCharge
                    ? $"it has nominated at ${earlier.WheelingCharge} a MWh, which cannot change"
                    : null,
                prepaid >= spent && prepaid <= MostDollars
                    ? null
                    : $"expected at least the ${spent:N2} that its nominations use, not {prepaid}",
            ];
            BadInputException.ThrowIfAny(faults.OfType<string>().Select(cause => new Fault(id, cause)));
            await db.Set<ShowingOfNeed>()
                .Where(each => each.Participant == id && each.Year == year)
                .ExecuteDeleteAsync();
            db.Add(showing with { Evidence = evidence.Trim() });
            audit.Record(
                actor,
                "record-showing-of-need",
                id,
                $"{year}: ${charge} a MWh, ${prepaid} prepaid; {evidence.Trim()}"
            );
        });

    public async Task<List<WheelingAccount>> AccountsAsync(string? participant = null)
    {
        var accounts = new List<WheelingAccount>();
        foreach (var showing in await ShowingsAsync(participant))
            accounts.Add(new WheelingAccount(showing, await SpentAsync(showing)));
        return accounts;
    }

    /// <summary>The part of a prepayment's MW that the latest results did not award. Its wheeling is refunded.</summary>
    public async Task<Mw> UnawardedAsync(WheelingPrepayment paid)
    {
        var cause = paid.Market.ToString();
        var awards = await ledger
            .BeforeEndings()
            .Where(each =>
                each.Cause == cause
                && each.Holder == paid.Participant
                && each.Tou == paid.Tou
                && each.FirstDay == paid.FirstDay
            )
            .ToListAsync();
        return (
            paid.Nominated - awards.Sum(award => award.Hub is null ? award.Mw : -award.Mw).AtLeastZero()
        ).AtLeastZero();
    }

    /// <summary>The awards of a published tier that go beyond what was prepaid in it, as corrected orders can.</summary>
    internal async Task<List<Breach>> UnpaidAsync(MarketName tier, IReadOnlyList<Crr> awards)
    {
        var calendar = await inputs.CalendarAsync();
        var paid = (
            await db.Set<WheelingPrepayment>().AsNoTracking().Where(each => each.Market == tier).ToListAsync()
        ).ToLookup(each => (each.Participant, each.FirstDay, each.Tou), each => each.Nominated);
        return
        [
            .. from showing in await ShowingsAsync()
            where showing.Year == tier.Process.Year
            from own in awards
                .Where(crr => crr.Holder == showing.Participant)
                .GroupBy(crr => (crr.Term, crr.Tou, crr.Hours))
            let mw = own.Sum(crr => crr.Hub is null ? crr.Mw : -crr.Mw)
                - paid[(showing.Participant, own.Key.Term.Start, own.Key.Tou)].Sum()
            let dollars = Dollars.RoundUp(
                mw.Value * calendar.Hours(own.Key.Term, own.Key.Hours) * showing.WheelingCharge
            )
            where dollars > 0
            select new Breach(
                LedgerCheck.Secured,
                $"{tier}",
                $"{showing.Participant}'s wheeling, {own.Key.Term}, {own.Key.Tou.InWords()}",
                dollars,
                $"{Dollars.Format(dollars)} for {mw} MW more than it nominated is not prepaid"
            ),
        ];
    }

    /// <param name="nominations">All that the LSE would have in this market.</param>
    internal async Task<IReadOnlyList<Fault>> FaultsAsync(
        MarketName market,
        string participant,
        IEnumerable<Order<Nomination>> nominations,
        string place
    )
    {
        if (await ShowingAsync(participant, market.Process.Year) is not { } showing)
            return [];
        var most = (await inputs.RulesAsync()).Orders.MaxMw;
        var sound = nominations.Where(order => order.Value.Mw > Mw.Zero && order.Value.Mw.Value <= most);
        var due = (await PrepaymentsAsync(market, showing, sound)).Sum(each => each.Amount);
        var left = showing.Prepaid - await SpentAsync(showing, except: market);
        return due > left
            ?
            [
                new Fault(
                    place,
                    $"wheeling on these nominations is ${due:N2}, and ${left:N2} of the prepayment is left"
                ),
            ]
            : [];
    }

    internal async Task<bool> LacksShowingAsync(string participant, int year) =>
        (await special.StatusAsync(participant)).Kind == LoadKind.OutsideArea
        && !await db.Set<ShowingOfNeed>().AnyAsync(each => each.Participant == participant && each.Year == year);

    /// <summary>Call as the market's results are first published.</summary>
    internal async Task ChargeAsync(MarketName market)
    {
        if (market.Kind == MarketKind.Auction)
            return;
        foreach (var showing in (await ShowingsAsync()).Where(each => each.Year == market.Process.Year))
            db.AddRange(await PrepaymentsAsync(market, showing));
    }

    private Task<List<ShowingOfNeed>> ShowingsAsync(string? participant = null) =>
        db.Set<ShowingOfNeed>()
            .AsNoTracking()
            .Where(each => participant == null || each.Participant == participant)
            .OrderBy(each => each.Participant)
            .ThenBy(each => each.Year)
            .ToListAsync();

    private Task<ShowingOfNeed?> ShowingAsync(string participant, int year) =>
        db.Set<ShowingOfNeed>()
            .AsNoTracking()
            .SingleOrDefaultAsync(each => each.Participant == participant && each.Year == year);

    private async Task<decimal> SpentAsync(ShowingOfNeed showing, MarketName? except = null)
    {
        var markets = await db.Set<Portfolio>()
            .Where(each => each.Participant == showing.Participant && each.State == PortfolioState.Submitted)
            .Select(each => each.Market)
            .Distinct()
            .ToListAsync();
        var spent = 0m;
        var tiers = markets.Where(each => each.Kind == MarketKind.Allocation && each.Process.Year == showing.Year);
        foreach (var market in tiers.Where(each => each != except))
            spent += (await PrepaymentsAsync(market, showing)).Sum(each => each.Amount);
        return spent;
    }

    private async Task<List<WheelingPrepayment>> PrepaymentsAsync(MarketName market, ShowingOfNeed showing) =>
        await PrepaymentsAsync(
            market,
            showing,
            (await book.NominationsAsync(await book.SubmittedAsync(market, showing.Participant))).Select(order =>
                order.Value
            )
        );

    private async Task<List<WheelingPrepayment>> PrepaymentsAsync(
        MarketName market,
        ShowingOfNeed showing,
        IEnumerable<Order<Nomination>> nominations
    )
    {
        var calendar = await inputs.CalendarAsync();
        var rules = await inputs.RulesAsync();
        return
        [
            .. from clearing in nominations.GroupBy(order => (order.Period, order.Tou), order => order.Value.Mw)
            from year in market.Stage == Stage.LongTerm ? rules.Annual.YearsAfter(showing.Year) : [showing.Year]
            let period = clearing.Key.Period with
            {
                Year = year,
            }
            let term = calendar.TermOf(period)
            select new WheelingPrepayment(
                market,
                showing.Participant,
                period,
                clearing.Key.Tou,
                term.Start,
                term.End,
                calendar.Hours(term, calendar.TimesOfUse.Of(clearing.Key.Tou, showing.Year)),
                clearing.Sum(),
                showing.WheelingCharge
            ),
        ];
    }
}
