using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Credit;

namespace CrrScheduler.Simulation;

/// <summary>
/// Simulated holders post whatever collateral their bids, holdings and debts need. An account that an operator has posted to, or whose
/// holder is in default, is left to that operator.
/// </summary>
internal sealed class SimulatedCollateral(
    PostedMargins margins,
    CreditPositions book,
    CreditDesk desk,
    CreditReview review,
    SimulatedPayments payments
) : ISimulatedHistory
{
    private const decimal Opening = 25_000_000;
    private const decimal RoundSum = 1_000_000;

    private static readonly Decision Simulated = new(SimulationState.Actor, "Simulated collateral");

    public async Task WriteAsync(Scenario scenario, SimulatedParticipants simulated)
    {
        await OpenAccountsAsync(simulated);
        await margins.PostAsync(new Decision(SimulationState.Actor, "Margins from simulated prices"));
    }

    public async Task OpenAccountsAsync(SimulatedParticipants simulated)
    {
        foreach (var holder in simulated.Bidders)
            await desk.PostAsync(holder.Id, CollateralKind.Received, Opening, "opening", Simulated);
    }

    /// <summary>Pays what is billed, runs the credit review if one is due, and meets its calls.</summary>
    public async Task ReviewAsync()
    {
        await payments.PayAsync();
        await review.CatchUpAsync();
        foreach (var called in (await book.StandingsAsync()).Where(standing => standing.State == CreditState.Called))
            await TopUpAsync(called.Participant, called.Uncovered);
    }

    /// <returns>Whether its credit now lets it into the market with these bids.</returns>
    public async Task<bool> CoverAsync(MarketName market, string participant, IReadOnlyList<Order<Bid>> bids) =>
        (await book.StandingAsync(participant)).Exclusion is null
        && (
            bids.Count == 0
            || await TopUpAsync(participant, (await book.PositionAsync(participant, market, bids)).Shortfall)
        );

    private async Task<bool> TopUpAsync(string participant, decimal shortfall)
    {
        if (shortfall == 0)
            return true;
        var account = await book.AccountAsync(participant);
        if (account.Count == 0 || account.Exists(entry => entry.By is not (SimulationState.Actor or AuditLog.System)))
            return false;
        // With some to spare, since a requirement moves from day to day.
        await desk.PostAsync(
            participant,
            CollateralKind.Received,
            (Math.Ceiling(shortfall / RoundSum) + 1) * RoundSum,
            $"top-up {account.Count}",
            Simulated
        );
        return true;
    }
}
