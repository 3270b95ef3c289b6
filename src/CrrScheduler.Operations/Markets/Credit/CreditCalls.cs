using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Credit;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Credit;

/// <summary>
/// Moves a holder between good standing, a call and default. The caller holds the market's or the holder's lock.
/// </summary>
internal sealed class CreditCalls(
    CrrDb db,
    CreditPositions book,
    StandingBids bids,
    MarketWindows windows,
    MarketInputs inputs,
    AuditLog audit,
    Outbox outbox,
    IClock clock
)
{
    /// <summary>Recomputes a holder's requirement, and judges it.</summary>
    internal async Task ReviewAsync(string participant)
    {
        await db.SaveChangesAsync();
        await JudgeAsync(
            await StandingAsync(participant),
            await book.RequirementAsync(participant, []),
            await book.CollateralAsync(participant),
            await book.TodayAsync()
        );
        await db.SaveChangesAsync();
    }

    /// <summary>Records the day's figures, and calls for collateral, declares a default or lifts either.</summary>
    internal async Task JudgeAsync(
        CreditStanding standing,
        HoldingRequirement holding,
        decimal collateral,
        LocalDate today
    )
    {
        standing.Holding = holding;
        standing.Collateral = collateral;
        standing.ReviewedOn = today;

        var figures =
            $"The holding requirement is {Dollars.Format(standing.Holding.Total)}, "
            + $"and the collateral is {Dollars.Format(standing.Collateral)}.";
        var lacking = Dollars.Format(standing.Uncovered);
        switch (standing)
        {
            case { State: CreditState.Good, Uncovered: > 0 }:
                standing.DueOn = BusinessDaysAfter(
                    await inputs.CalendarAsync(),
                    today,
                    (await inputs.RulesAsync()).Credit.CallBusinessDays
                );
                await MoveAsync(
                    standing,
                    CreditState.Called,
                    AuditLog.System,
                    "Call for collateral",
                    $"{figures} Post {lacking} by the end of {standing.DueOn:uuuu-MM-dd} to avoid default."
                );
                break;
            case { State: CreditState.Called, Uncovered: > 0 } when today > standing.DueOn:
                await MoveAsync(
                    standing,
                    CreditState.Default,
                    AuditLog.System,
                    "Default",
                    $"The call for collateral was not met. {figures} Posting {lacking} cures the default."
                );
                break;
            case { State: CreditState.Called or CreditState.Default, Uncovered: 0, Declared: false }:
                var subject = standing.State == CreditState.Called ? "Call for collateral met" : "Default cured";
                await MoveAsync(standing, CreditState.Good, AuditLog.System, subject, figures);
                break;
        }
    }

    /// <summary>The row to change.</summary>
    internal async Task<CreditStanding> StandingAsync(string participant) =>
        await db.Set<CreditStanding>().FindAsync(participant)
        ?? db.Add(new CreditStanding { Participant = participant }).Entity;

    internal async Task MoveAsync(CreditStanding standing, CreditState state, string actor, string subject, string body)
    {
        standing.State = state;
        standing.DueOn = state == CreditState.Called ? standing.DueOn : null;
        if (standing.Exclusion is { } exclusion)
            body += $"\n{standing.Participant} {exclusion}.{await RetractAsync(standing.Participant)}";

        var id = $"credit/{standing.Participant}/{++standing.Changes}";
        outbox.Notify(standing.Participant, id, Topic.Credit, subject, body);
        if (state != CreditState.Good)
            outbox.AlertOperators(id, $"{subject}: {standing.Participant}", body);
        audit.Record(actor, $"credit-{Table.Text(state)}", standing.Participant, body);
    }

    private static LocalDate BusinessDaysAfter(MarketCalendar calendar, LocalDate day, int count) =>
        count == 0
            ? day
            : Enumerable.Range(1, 1000).Select(day.PlusDays).Where(calendar.IsBusinessDay).ElementAt(count - 1);

    /// <summary>Orders in a window that has closed stand, as others' awards may already rest on them.</summary>
    private async Task<string> RetractAsync(string participant)
    {
        var retracted = "";
        foreach (
            var market in (await bids.PortfoliosAsync(participant)).Select(portfolio => portfolio.Market).Distinct()
        )
        {
            if (!(await windows.GetAsync(market.Process, market.WindowStep)).IsOpenAt(clock.GetCurrentInstant()))
                continue;
            await db.Set<Portfolio>()
                .Where(each =>
                    each.Market == market && each.Participant == participant && each.State == PortfolioState.Submitted
                )
                .ExecuteUpdateAsync(set => set.SetProperty(each => each.State, PortfolioState.Retracted));
            retracted += $" Its portfolios in {market.Title} are retracted.";
        }

        return retracted;
    }
}
