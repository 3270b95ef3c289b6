using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Orders;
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
    MarketCases cases,
    OrderBook book,
    CrrLedger ledger,
    Wheeling wheeling,
    Outbox outbox
) : StepAction
{
    private readonly List<(ClearingRun Run, IReadOnlyList<FixedCrr> Fixed, IReadOnlyList<Crr> Crrs)> _clearings = [];

    public override bool CarriesOut(ProcessId process, string step) =>
        MarketSteps.MarketOf(process, step)?.ResultsStep == step;

    public override async Task PrepareAsync(Step step, IProgress<string> log, CancellationToken cancel)
    {
        foreach (var run in await cleared.RunsAsync(MarketSteps.MarketOf(step.Process, step.Name)!))
            _clearings.Add((run, (await cleared.CaseAsync(run)).Fixed, await cleared.CrrsAsync(run)));
    }

    public override async Task<string> ApplyAsync(Step step)
    {
        var market = MarketSteps.MarketOf(step.Process, step.Name)!;
        var approvedBy = await ApproverAsync(market)
            ?? throw new StepHeldException(
                HoldKind.Approval,
                "The results passed their check and wait for an operator's approval."
            );
        if (
            !_clearings
                .Select(each => (each.Run.Period, each.Run.Tou))
                .SequenceEqual((await inputs.CalendarAsync()).SlotsOf(step.Process))
        )
            throw new InvalidOperationException(
                $"{market} does not have one clearing for each period and time of use."
            );
        foreach (var (run, frozen, _) in _clearings)
        {
            if (!GridLoading.Same(frozen, await cases.FixedAsync(market, run.Period, run.Tou)))
                throw new BadInputException(
                    $"{market}, {run.Slot}",
                    "the fixed CRRs changed after it cleared; reject the results to clear it again"
                );
        }

        var crrs = _clearings.SelectMany(each => each.Crrs).ToList();
        await ledger.IssueAsync(market.ToString(), crrs, approvedBy);
        await wheeling.ChargeAsync(market);
        var outcome = $"{crrs.Count} CRRs issued, {_clearings.Sum(each => each.Run.Summary.Awarded)} MW in all.";
        await AnnounceAsync(step, market, outcome, crrs.ToLookup(crr => crr.Holder));
        return outcome;
    }

    private async Task<string?> ApproverAsync(MarketName market) =>
        (
            await db.Set<Approval>()
                .SingleOrDefaultAsync(approval => approval.Market == market && approval.Revision == 1)
        )?.By
        ?? ((await inputs.SettingsAsync()).AutomaticApproval ? AuditLog.System : null);

    private async Task AnnounceAsync(Step step, MarketName market, string outcome, ILookup<string, Crr> awarded)
    {
        outbox.NotifyEveryone(step.Id, Topic.Results, $"{market.Title} results are published", outcome);
        foreach (
            var participant in (await book.SubmittedAsync(market)).Select(portfolio => portfolio.Participant).Distinct()
        )
        {
            var lines = awarded[participant]
                .GroupBy(crr => (crr.Term, crr.Tou))
                .OrderBy(slot => (slot.Key.Term.Start, slot.Key.Tou))
                .Select(slot =>
                    $"{slot.Key.Term}: {slot.Count()} {slot.Key.Tou.Format()} CRRs, "
                    + $"{slot.Sum(crr => crr.Hub is null ? crr.Mw : -crr.Mw)} MW"
                );
            outbox.Notify(
                participant,
                step.Id,
                Topic.Results,
                $"Your awards in {market.Title}",
                string.Join('\n', lines.DefaultIfEmpty("None of your orders was awarded."))
            );
        }
    }
}
