using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Publishing;

/// <summary>Publishes a market's approved clearings into the ledger, together or not at all.</summary>
internal sealed class ResultsStep(
    CrrDb db,
    MarketInputs inputs,
    ClearedMarkets cleared,
    ResultsGate gate,
    Wheeling wheeling,
    AwardNotices notices
) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) =>
        MarketSteps.MarketOf(process, step)?.ResultsStep == step;

    /// <summary>Parses the cases before the market is locked.</summary>
    public override async Task PrepareAsync(Step step, IProgress<string> log, CancellationToken cancel)
    {
        foreach (var run in await cleared.RunsAsync(MarketSteps.MarketOf(step.Process, step.Name)!))
        {
            await cleared.CaseAsync(run);
            await cleared.ResultAsync(run);
        }
    }

    public override async Task<string> ApplyAsync(Step step)
    {
        var market = MarketSteps.MarketOf(step.Process, step.Name)!;
        var approvedBy = await ApproverAsync(market)
            ?? throw new StepHeldException(
                HoldKind.Approval,
                "The results passed their check and wait for an operator's approval."
            );
        await db.AllowLongWorkAsync();
        var change = await gate.PublishAsync(market, approvedBy);
        var crrs = change.Crrs;
        await wheeling.ChargeAsync(market);
        var outcome = $"{crrs.Count} CRRs issued, {change.Clearings.Sum(run => run.Summary.Awarded)} MW in all.";
        await notices.SendAsync(step.Id, market, outcome);
        return outcome;
    }

    private async Task<string?> ApproverAsync(MarketName market) =>
        (
            await db.Set<Approval>()
                .SingleOrDefaultAsync(approval => approval.Market == market && approval.Revision == 1)
        )?.By
        ?? ((await inputs.SettingsAsync()).AutomaticApproval ? AuditLog.System : null);
}
