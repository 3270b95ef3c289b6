using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;

namespace CrrScheduler.Operations.Edges.Desk;

/// <param name="Replaces">The version of that name that is submitted or a draft now, if any.</param>
/// <param name="Receipt">Null in a dry run.</param>
internal sealed record OrdersEntered(int Orders, int? Replaces, Portfolio? Receipt);

/// <param name="Name">The portfolio's.</param>
/// <param name="MayReplace">Whether a portfolio or a draft of that name may give way.</param>
internal sealed record OrdersToEnter(
    MarketName Market,
    string Participant,
    string Name,
    InputFile File,
    bool MayReplace
);

/// <summary>
/// Orders that an operator enters for a participant who cannot, as when its link is down. They meet the same window, rules and credit
/// as its own, and it is told.
/// </summary>
internal sealed class EnteredOrders(
    MarketWindows windows,
    PortfolioDesk desk,
    PortfolioCheck check,
    Roster roster,
    AuditLog audit,
    Outbox outbox
)
{
    public Task<OrdersEntered> CheckAsync(OrdersToEnter given) =>
        windows.WhileOpenAsync(given.Market.Process, given.Market.WindowStep, given.Participant, async _ =>
        {
            var found = await check.CheckAsync(given.Market, given.Participant, given.Name.Trim(), given.File);
            BadInputException.ThrowIfAny(FaultCodes.PortfolioRefused, found.Faults);
            return new OrdersEntered(found.Orders, (await StandingAsync(given))?.Version, Receipt: null);
        });

    public Task<OrdersEntered> SubmitAsync(OrdersToEnter given, Decision decision) =>
        windows.AsOneArrivalAsync(given.Participant, async () =>
        {
            var (market, participant, name, file, mayReplace) = given;
            var standing = await StandingAsync(given);
            var receipt = await desk.SubmitAsync(market, participant, name, file, ByOperator(decision));
            if (receipt.Version == standing?.Version)
                return new OrdersEntered(receipt.Orders, Replaces: null, receipt);
            if (standing is not null && !mayReplace)
                throw new BadInputException(
                    FaultCodes.WrongState,
                    $"portfolio {standing.Name}",
                    $"{participant} has {(standing.State == PortfolioState.Draft ? "a draft" : "one")} of this name, from {standing.SubmittedBy}; say that it is to be replaced, or give another name"
                );

            Record(
                receipt,
                "enter-orders",
                "entered",
                $"Orders: {receipt.Orders}. Their SHA-256 is {receipt.Hash}.",
                decision
            );
            return new OrdersEntered(receipt.Orders, standing?.Version, receipt);
        });

    public Task<Portfolio> RetractAsync(MarketName market, string participant, string name, Decision decision) =>
        windows.AsOneArrivalAsync(participant, async () =>
        {
            await roster.GetAsync(participant);
            var retracted = await desk.RetractAsync(market, participant, name, ByOperator(decision));
            Record(retracted, "retract-orders", "retracted", "Its orders will not be cleared.", decision);

            return retracted;
        });

    private static string ByOperator(Decision decision) => $"{decision.Actor} (operator)";

    private async Task<Portfolio?> StandingAsync(OrdersToEnter given) =>
        (await desk.HistoryAsync(given.Market, given.Participant))
            .Where(each =>
                each.Name == given.Name.Trim() && each.State is PortfolioState.Submitted or PortfolioState.Draft
            )
            .MaxBy(each => each.Version);

    private void Record(Portfolio portfolio, string action, string done, string what, Decision decision)
    {
        var subject = $"{portfolio.Market}/{portfolio.Participant}/{portfolio.Name}";
        audit.Record(decision.Actor, action, subject, $"Version {portfolio.Version}: {decision.Reason}");
        outbox.Notify(
            portfolio.Participant,
            $"{action}/{subject}/{portfolio.Version}",
            Topic.Submissions,
            $"The operator {done} orders for you in {portfolio.Market.Title}",
            $"{decision.Actor} {done} version {portfolio.Version} of your portfolio {portfolio.Name}. {what}\nReason: {decision.Reason}\n"
                + "If that is not what you asked for, you can change it until the window closes."
        );
    }
}
