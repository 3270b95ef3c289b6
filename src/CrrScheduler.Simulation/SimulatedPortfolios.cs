using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Orders;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.GridChanges;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;

namespace CrrScheduler.Simulation;

/// <summary>Each simulated participant uploads one portfolio to a tier or an auction, as a real one would.</summary>
internal sealed class SimulatedPortfolios(
    SimulationState world,
    MarketInputs inputs,
    TierLimits limits,
    CrrLedger ledger,
    PortfolioDesk desk,
    SimulatedCollateral collateral,
    RetirementDesk retirements
) : ISimulatedActor
{
    public async Task ActAsync(Window window, CancellationToken cancel)
    {
        if (MarketSteps.MarketOf(window.Process, window.Name) is not { } market)
            return;
        var simulated = await world.ParticipantsAsync();
        var orders = new SimulatedOrders(simulated, await inputs.CalendarAsync(), await inputs.RulesAsync());
        foreach (
            var participant in await world.StillTakingPartAsync(
                market.Kind == MarketKind.Auction ? simulated.Bidders : simulated.Lses
            )
        )
        {
            cancel.ThrowIfCancellationRequested();
            // Any history at all, so that a person who plays this participant in the demo is not overruled.
            if (
                (await desk.HistoryAsync(market, participant)).Count == 0
                && await FileAsync(orders, market, participant) is { } file
            )
                await desk.SubmitAsync(market, participant, "main", file, SimulationState.Actor);
        }
    }

    private async Task<InputFile?> FileAsync(SimulatedOrders orders, MarketName market, string participant)
    {
        // The cast knows the grid as it was at the start.
        var retired = (await retirements.AllAsync()).ConvertAll(node => node.Node);
        bool Biddable(string source, string sink) => !retired.Contains(source) && !retired.Contains(sink);
        if (market.Kind == MarketKind.Allocation)
        {
            var nominations = orders
                .Nominations(market, participant, await limits.OfAsync(market, participant))
                .Where(order => Biddable(order.Value.Source, order.Value.Sink))
                .ToList();
            return nominations.Count == 0 || !await collateral.CoverAsync(market, participant, bids: [])
                ? null
                : new InputFile("nominations.csv", PortfolioFiles.Write(nominations));
        }

        var holdings = await ledger.DuringAsync(market.Process.Term, participant);
        var bids = orders
            .Bids(market, participant, (await world.RecordAsync()).Bids, holdings)
            .Where(order => Biddable(order.Value.Source, order.Value.Sink))
            .ToList();
        return bids.Count == 0 || !await collateral.CoverAsync(market, participant, bids)
            ? null
            : new InputFile("bids.csv", PortfolioFiles.Write(bids));
    }
}
