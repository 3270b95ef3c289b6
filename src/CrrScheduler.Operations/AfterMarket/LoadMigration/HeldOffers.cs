using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Orders;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>
/// The ISO's offers of held CRRs: a portfolio of its own in an auction, named for the LSE that they are held for.
/// </summary>
internal sealed class HeldOffers(
    CrrDb db,
    MarketInputs inputs,
    MarketWindows windows,
    ReleasedModels released,
    HeldCrrs held,
    PortfolioDesk desk,
    AuditLog audit,
    Outbox outbox
)
{
    public static MarketName AuctionNamed(string name) =>
        MarketName.TryParse(name, out var market)
            ? market
            : throw new BadInputException("auction", "expected one such as AUC_MN_2027_M03");

    /// <summary>
    /// Offers all that is held for the LSE through a whole period of the auction. It replaces an earlier offer.
    /// </summary>
    /// <param name="price">The least that the ISO takes, in dollars a MW for the term.</param>
    public Task<Portfolio> OfferAsync(MarketName auction, string lse, decimal price, Decision decision) =>
        auction.Kind != MarketKind.Auction
            ? throw new BadInputException(auction.ToString(), "held CRRs are offered in an auction")
            : windows.WhileOpenAsync(auction.Process, auction.WindowStep, Crr.Iso, async arrived =>
            {
                var offers = await OffersAsync(auction, lse, price);
                var portfolio = await desk.AddAsync(
                    auction,
                    Crr.Iso,
                    lse,
                    PortfolioState.Submitted,
                    new(PortfolioFiles.Write(offers), offers.Count, [], []),
                    decision.Actor,
                    arrived
                );
                if (db.Entry(portfolio).State == EntityState.Added)
                {
                    audit.Record(decision.Actor, "offer-held-crrs", $"{auction}/{lse}", decision.Reason);
                    outbox.Notify(
                        lse,
                        $"{auction}/held-offer/{portfolio.Version}",
                        Topic.Migration,
                        $"The ISO offers your held CRRs in {auction.Title}",
                        $"{offers.Sum(offer => offer.Value.Mw)} MW, at ${price:0.00} a MW or more. "
                            + "What is sold is not handed over."
                    );
                }

                return portfolio;
            });

    public Task WithdrawAsync(MarketName auction, string lse, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            await desk.RetractAsync(auction, Crr.Iso, lse, decision.Actor);
            audit.Record(decision.Actor, "withdraw-held-crrs", $"{auction}/{lse}", decision.Reason);
        });

    private async Task<List<Order<Bid>>> OffersAsync(MarketName auction, string lse, decimal price)
    {
        var calendar = await inputs.CalendarAsync();
        var crrs = (await held.OutstandingAsync()).FindAll(crr => crr.HeldFor == lse);
        // A hub CRR and its counterflows are one award, and an auction could sell the one without the others.
        var hubs = crrs.Select(crr => crr.Hub).OfType<string>().ToHashSet();
        crrs.RemoveAll(crr => crr.Hub is not null || hubs.Contains(crr.Source));

        // An auction would sell part of an older CRR's hours, and the rest could not be handed over as a CRR.
        crrs.RemoveAll(crr => crr.TouFrom != calendar.TimesOfUse.DefinitionIn(auction.Process.Year));
        List<Order<Bid>> offers =
        [
            .. from slot in calendar.SlotsOf(auction.Process)
            from path in Sellable
                .Of(Crr.Iso, crrs, calendar.HoursOf(slot.Period, slot.Tou), Hedge.Obligation)
                .OrderBy(path => path.Key.Source, StringComparer.Ordinal)
                .ThenBy(path => path.Key.Sink, StringComparer.Ordinal)
                .Index()
            let points = new BidPoint[] { new(Mw.Zero, price), new(path.Item.Value, price) }
            select new Order<Bid>(
                slot.Period,
                slot.Tou,
                new Bid($"{lse}.{path.Index + 1}", Crr.Iso, Side.Sell, path.Item.Key.Source, path.Item.Key.Sink, points)
            ),
        ];
        if (offers.Count == 0)
            throw new BadInputException(lse, $"the ISO holds nothing for it that can be offered in {auction.Title}");

        var rules = new BidRules(
            Crr.Iso,
            calendar.PeriodsOf(auction.Process).ToDictionary(period => period, calendar.TermOf),
            crrs,
            new LocationMap(await released.ForAsync(auction.Process)),
            await inputs.RulesAsync()
        )
        {
            TimesOfUse = calendar.TimesOfUse,
        };
        BadInputException.ThrowIfAny(
            rules.Faults([.. offers.Select(offer => new Placed<Order<Bid>>(offer, "offer"))]).Distinct()
        );
        return offers;
    }
}
