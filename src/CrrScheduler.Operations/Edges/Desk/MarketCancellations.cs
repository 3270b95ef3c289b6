using System.Text;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Desk;

internal enum MarketPhase
{
    NotOpened,
    Open,
    Closed,
    Cleared,
    Published,
    Cancelled,
}

/// <summary>What skipping or cancelling a market would do.</summary>
/// <param name="Token">Confirms it, for as long as the market is in this phase.</param>
internal sealed record CancellationPreview(
    MarketName Market,
    MarketPhase Phase,
    IReadOnlyList<string> Effects,
    string Token
);

/// <summary>
/// Skips a market that has not opened, or cancels one that is not published. Either is published through the gate as a result with
/// no award, so that the market can never issue one, and whatever waits for its results goes on.
/// </summary>
internal sealed class MarketCancellations(
    CrrDb db,
    LedgerGate gate,
    StaleMarks marks,
    SecondPerson secondPerson,
    Outbox outbox,
    AuditLog audit,
    IClock clock
)
{
    private const int LongestReason = 500;

    public async Task<CancellationPreview> PreviewAsync(MarketName market)
    {
        var phase = PhaseOf(market, await StepsAsync(market));
        var token = FileStore.HashOf(Encoding.UTF8.GetBytes($"cancel {market} {phase}"))[..12];
        if (phase is MarketPhase.Published or MarketPhase.Cancelled)
            return new(market, phase, [], token);

        var submitted = await Live(market)
            .AsNoTracking()
            .Where(each => each.State == PortfolioState.Submitted)
            .ToListAsync();
        string?[] effects =
        [
            phase switch
            {
                MarketPhase.NotOpened => "Its window never opens.",
                MarketPhase.Open => "Its window closes at once.",
                MarketPhase.Cleared => "Its results are discarded, with any approval.",
                _ => "It is not cleared.",
            },
            submitted.Count == 0
                ? null
                : $"The orders of {SortedNames.Of(submitted.Select(each => each.Participant))} are void: {submitted.Sum(each => each.Orders)} in all. They cost no fee, and tie up no more credit.",
            "It issues no CRR, and cannot be held again.",
            market.Kind == MarketKind.Auction
                ? "What it would have sold stays unsold."
                : "What it would have awarded stays with the later tiers and the auction.",
            "The other steps keep their times, and everyone is told the reason.",
        ];
        return new(market, phase, [.. effects.OfType<string>()], token);
    }

    /// <param name="token">The preview's.</param>
    /// <param name="decision">Its reason is published.</param>
    public Task<ActOutcome> CancelAsync(MarketName market, string token, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var preview = await PreviewAsync(market);
            if (preview.Phase == MarketPhase.Cancelled)
                throw new BadInputException(FaultCodes.AlreadyDone, market.Title, "it is cancelled already");
            if (preview.Phase == MarketPhase.Published)
                throw new BadInputException(
                    FaultCodes.TooLate,
                    market.Title,
                    "its results are published; only a correction can take its awards back"
                );
            if (!preview.Token.Equals(token.Trim(), StringComparison.OrdinalIgnoreCase))
                throw new BadInputException(
                    FaultCodes.StalePreview,
                    market.Title,
                    "it has moved on since that preview; preview it again"
                );
            BadInputException.ThrowIfAny(TypedInput.OneLine("reason", decision.Reason, 1, LongestReason));

            var isSkip = preview.Phase == MarketPhase.NotOpened;
            var act = new Act(
                ActKind.Cancellation,
                $"{market}",
                preview.Token,
                $"{(isSkip ? "Skip" : "Cancel")} {market.Title}"
            );
            return await secondPerson.DoAsync(act, decision, agreed => EndAsync(market, isSkip, agreed));
        });

    private static MarketPhase PhaseOf(MarketName market, List<Step> steps)
    {
        return steps.Exists(step => step.Skipped) ? MarketPhase.Cancelled
            : IsDone(step => step.Name == market.ResultsStep) ? MarketPhase.Published
            : IsDone(step => step.Name == market.RunStep) ? MarketPhase.Cleared
            : IsDone(step => step.Part == Window.ClosePart) ? MarketPhase.Closed
            : IsDone(step => step.Part == Window.OpenPart) ? MarketPhase.Open
            : MarketPhase.NotOpened;

        bool IsDone(Func<Step, bool> parts) => steps.Where(parts).All(step => step.State == StepState.Succeeded);
    }

    private IQueryable<Portfolio> Live(MarketName market) =>
        db.Set<Portfolio>()
            .Where(each =>
                each.Market == market && (each.State == PortfolioState.Submitted || each.State == PortfolioState.Draft)
            );

    private async Task<List<Step>> StepsAsync(MarketName market)
    {
        string[] names = [market.WindowStep, market.RunStep, market.ResultsStep];
        return
            await db.Set<Step>()
                .Where(step => step.Process == market.Process && names.Contains(step.Name))
                .ToListAsync()
                is [_, ..] steps
            ? steps
            : throw new BadInputException(FaultCodes.NotFound, market.Title, "it is not planned");
    }

    /// <summary>The desk's own steps that stand between two of the market's, and so have nothing left to vouch for.</summary>
    private async Task<IEnumerable<Step>> SignOffsAsync(List<Step> market)
    {
        var process = market[0].Process;
        var all = await db.Set<Step>().Where(step => step.Process == process).ToListAsync();
        return all.Where(own =>
            own is { Desk: not null, State: not StepState.Succeeded }
            && market.Exists(step => own.Needs.Contains(step.Key))
            && all.FindAll(step => step.Needs.Contains(own.Key)) is [_, ..] dependants
            && dependants.TrueForAll(market.Contains)
        );
    }

    private async Task EndAsync(MarketName market, bool isSkip, Decision decision)
    {
        var word = isSkip ? "skipped" : "cancelled";
        var portfolios = await Live(market).ToListAsync();
        var owners = portfolios
            .Where(each => each.State == PortfolioState.Submitted)
            .Select(each => each.Participant)
            .Distinct()
            .ToList();
        portfolios.ForEach(each =>
            each.State = each.State == PortfolioState.Draft ? PortfolioState.Discarded : PortfolioState.Cancelled
        );
        await db.DiscardResultsAsync(market);
        await marks.ClearAsync(StaleKind.Results, $"{market}");
        var steps = await StepsAsync(market);
        foreach (
            var step in steps
                .Where(step => step.State != StepState.Succeeded || step.Part != Window.OpenPart)
                .Concat(await SignOffsAsync(steps))
        )
            step.Skip($"The market was {word} by {decision.Actor}: {decision.Reason}", clock.GetCurrentInstant());

        await gate.WriteAsync(new LedgerChange($"{market}", [], decision.Actor) { Reason = decision.Reason });
        foreach (var name in (string[])[market.WindowStep, market.ResultsStep])
            audit.Record(
                decision.Actor,
                isSkip ? "skip-market" : "cancel-market",
                Step.KeyOf(market.Process, name),
                $"{market}: {decision.Reason}"
            );

        var id = $"{market}/cancelled";
        outbox.NotifyEveryone(
            id,
            Topic.Schedule,
            $"{market.Title} is {word}",
            $"It will issue no CRRs.\nReason: {decision.Reason}"
        );
        foreach (var owner in owners.Where(owner => owner != Crr.Iso))
            outbox.Notify(
                owner,
                id,
                Topic.Results,
                $"Your orders in {market.Title} are void",
                $"The market is cancelled. They cost no fee, and tie up no credit.\nReason: {decision.Reason}"
            );
    }
}
