using CrrScheduler.Market;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Markets.Publishing;

/// <summary>A market's unpublished results on their way through the gate.</summary>
internal sealed class ResultsGate(
    MarketInputs inputs,
    ClearedMarkets cleared,
    StaleResults stale,
    LedgerGate gate,
    StaleMarks marks
)
{
    public async Task<LedgerChange> ChangeAsync(MarketName market, string approvedBy)
    {
        var runs = await cleared.RunsAsync(market);
        return runs.Select(run => (run.Period, run.Tou))
            .SequenceEqual((await inputs.CalendarAsync()).SlotsOf(market.Process))
            ? new LedgerChange(market.ToString(), await cleared.CrrsAsync(runs), approvedBy) { Clearings = runs }
            : throw new InvalidOperationException(
                $"{market} does not have one clearing for each period and time of use."
            );
    }

    public Task<string?> WhyStaleAsync(MarketName market) => stale.WhyAsync(market, asOfToday: true);

    /// <summary>What the gate would refuse them for now.</summary>
    public async Task<List<Breach>> FindingsAsync(MarketName market) =>
        await gate.PreviewAsync([await ChangeAsync(market, "")]);

    /// <exception cref="StepHeldException">They are stale.</exception>
    public async Task<LedgerChange> PublishAsync(MarketName market, string approvedBy)
    {
        await HoldIfStaleAsync(market, asOfToday: false);
        var change = await ChangeAsync(market, approvedBy);
        try
        {
            await gate.WriteAsync(change);
        }
        catch (BadInputException refusal) when (refusal.Code == FaultCodes.LedgerRefused)
        {
            // Clearing again may cure it, and then no operator is needed.
            await HoldIfStaleAsync(market, asOfToday: true);
            throw;
        }

        await marks.ClearAsync(StaleKind.Results, change.Cause);
        return change;
    }

    private async Task HoldIfStaleAsync(MarketName market, bool asOfToday)
    {
        if (await stale.WhyAsync(market, asOfToday) is { } why)
            throw new StepHeldException(HoldKind.Stale, $"{why} The market is about to be cleared again.");
    }
}
