using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Orders;
using CrrScheduler.Market;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Orders;

namespace CrrScheduler.Operations.Markets.Submissions;

/// <summary>A portfolio as it was understood.</summary>
/// <param name="Content">The orders in the market's own spelling, so that one set of orders has one hash.</param>
/// <param name="Unreadable">What could not be read.</param>
/// <param name="Breaches">The rules that the readable orders break.</param>
internal sealed record CheckedPortfolio(
    ReadOnlyMemory<byte> Content,
    int Orders,
    IReadOnlyList<Fault> Unreadable,
    IReadOnlyList<Fault> Breaches
)
{
    public IReadOnlyList<Fault> Faults => [.. Unreadable, .. Breaches];

    /// <summary>The credit exposure of these bids alone. Null for nominations, and where no margins are posted.</summary>
    public decimal? Exposure { get; init; }

    /// <summary>What is allowed, but may not be meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Holds a portfolio to the rules together with its owner's other portfolios, and lists every fault at once.</summary>
internal sealed class PortfolioCheck(
    MarketInputs inputs,
    Roster roster,
    ReleasedModels released,
    OrderBook book,
    TierLimits limits,
    Wheeling wheeling,
    CreditPositions credit,
    StandingBids standing
)
{
    /// <param name="name">A submitted portfolio of this name is the one being replaced, and does not count.</param>
    public async Task<CheckedPortfolio> CheckAsync(MarketName market, string participant, string name, InputFile file)
    {
        var holder = await roster.HolderAsync(participant);
        var calendar = await inputs.CalendarAsync();
        var rules = await inputs.RulesAsync();
        var model = await released.ForAsync(market.Process);
        var periods = calendar.PeriodsOf(market.Process);
        var others = (await book.SubmittedAsync(market, participant)).Where(portfolio => portfolio.Name != name);
        var unreadable = new List<Fault>();
        var warnings = PortfolioNames.Warnings(name, others);
        warnings.ForEach(warning => FileRemarks.Current?.Add(warning));
        var result = (market.Kind == MarketKind.Auction ? await BidsAsync() : await NominationsAsync()) with
        {
            Warnings = warnings,
        };
        return result is { Orders: 0, Unreadable.Count: 0 }
            ? result with
            {
                Unreadable = [new Fault(file.Name, "there are no orders in it; to withdraw a portfolio, retract it")],
            }
            : result;

        async Task<CheckedPortfolio> BidsAsync()
        {
            var bids = PortfolioFiles.ReadBids(file, model, participant, periods, unreadable);
            var holdings = await standing.OfferableAsync(participant, market);
            var allowed = new BidRules(
                participant,
                periods.ToDictionary(period => period, calendar.TermOf),
                holdings,
                new LocationMap(model),
                rules
            )
            {
                TimesOfUse = calendar.TimesOfUse,
            };
            List<Placed<Order<Bid>>> all = [.. await book.BidsAsync(others), .. bids];
            List<Fault> breaches =
            [
                .. allowed.Faults(all),
                .. await credit.FaultsAsync(market, participant, all.ConvertAll(order => order.Value)),
            ];
            return new(PortfolioFiles.Write(bids.Select(bid => bid.Value)), bids.Count, unreadable, breaches)
            {
                Exposure = await credit.ExposureAsync(bids.Select(bid => bid.Value)),
            };
        }

        async Task<CheckedPortfolio> NominationsAsync()
        {
            if (holder.Kind != ParticipantKind.Lse)
                throw new BadInputException(
                    FaultCodes.WrongParticipantKind,
                    participant,
                    "only a load-serving entity nominates"
                );
            var nominations = PortfolioFiles.ReadNominations(file, model, participant, periods, unreadable);
            var allowed = new NominationRules(
                participant,
                await limits.OfAsync(market, participant),
                new LocationMap(model),
                rules,
                market.AllowsSubLaps
            );
            List<Placed<Order<Nomination>>> all = [.. await book.NominationsAsync(others), .. nominations];
            List<Fault> breaches =
            [
                .. allowed.Faults(all),
                .. await wheeling.FaultsAsync(market, participant, all.Select(order => order.Value), file.Name),
                .. await credit.FaultsAsync(market, participant, orders: []),
            ];
            return new(
                PortfolioFiles.Write(nominations.Select(nomination => nomination.Value)),
                nominations.Count,
                unreadable,
                breaches
            );
        }
    }
}
