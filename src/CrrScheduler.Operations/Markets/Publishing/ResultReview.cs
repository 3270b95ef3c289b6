using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Publishing;

/// <summary>The operator's word on results that are cleared and checked but not yet published.</summary>
internal sealed class ResultReview(
    CrrDb db,
    ResultsGate gate,
    AcceptedBreaches accepted,
    AuditLog audit,
    IClock clock,
    SecondPerson secondPerson
)
{
    /// <summary>The results are published when their step is due, or at once if it was waiting for this.</summary>
    public Task<ActOutcome> ApproveAsync(MarketName market, Decision decision) =>
        SignedAsync(
            ActKind.Results,
            market,
            $"Approve the results of {market.Title}",
            token: "",
            decision,
            async agreed =>
            {
                var (_, results) = await UnpublishedAsync(market);
                if (await db.Set<Approval>().AnyAsync(approval => approval.Market == market))
                    throw new BadInputException(
                        FaultCodes.AlreadyDone,
                        market.Title,
                        "the results are already approved"
                    );
                await db.AllowLongWorkAsync();
                if (await gate.WhyStaleAsync(market) is { } why)
                    throw new BadInputException(
                        FaultCodes.StaleResults,
                        market.Title,
                        $"the results are stale, and will be cleared again. {why}"
                    );

                db.Add(new Approval(market, Revision: 1, agreed.Actor, clock.GetCurrentInstant()));
                if (results.Hold == HoldKind.Approval)
                    results.Reset();
                audit.Record(agreed.Actor, "approve", results.Id, agreed.Reason);
            }
        );

    /// <summary>
    /// Discards the results and holds the clearings, so that the operator can mend their inputs and release them.
    /// </summary>
    public Task RejectAsync(MarketName market, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var (runs, results) = await UnpublishedAsync(market);
            await db.DiscardResultsAsync(market);
            foreach (var run in runs)
            {
                run.Reset();
                run.PutOnHold(HoldKind.Operator, $"Results rejected by {decision.Actor}: {decision.Reason}");
            }

            results.Reset();
            audit.Record(decision.Actor, "reject", results.Id, decision.Reason);
        });

    /// <summary>Accepts what the gate has against the results, so that they can be published all the same.</summary>
    /// <param name="token">That of the findings which the operator saw.</param>
    public Task<ActOutcome> OverrideAsync(MarketName market, string token, Decision decision) =>
        SignedAsync(
            ActKind.Override,
            market,
            $"Override the ledger's checks on {market.Title}",
            token,
            decision,
            async agreed =>
            {
                var (_, results) = await UnpublishedAsync(market);
                await accepted.AcceptAsync(await gate.FindingsAsync(market), token, agreed);
                if (results.Hold == HoldKind.Breach)
                    results.Reset();
            }
        );

    /// <summary>A signature is for the clearings as they were made then, and for no later ones.</summary>
    private Task<ActOutcome> SignedAsync(
        ActKind kind,
        MarketName market,
        string title,
        string token,
        Decision decision,
        Func<Decision, Task> action
    ) =>
        db.WithMarketLockAsync(async () =>
        {
            var attempts = (await db.PartsAsync(market.Process, market.RunStep)).Sum(run => run.Attempts);
            return await secondPerson.DoAsync(
                new Act(kind, $"{market}", $"{attempts} {token}", title),
                decision,
                action
            );
        });

    private async Task<(List<Step> Runs, Step Results)> UnpublishedAsync(MarketName market)
    {
        var runs = await db.PartsAsync(market.Process, market.RunStep);
        if (runs.Count == 0 || runs.Any(run => run.State != StepState.Succeeded))
            throw new BadInputException(FaultCodes.NothingToChange, market.Title, "there are no results to review yet");
        var results = (await db.PartsAsync(market.Process, market.ResultsStep)).Single();
        return results.State == StepState.Succeeded
            ? throw new BadInputException(FaultCodes.TooLate, market.Title, "the results are already published")
            : (runs, results);
    }
}
