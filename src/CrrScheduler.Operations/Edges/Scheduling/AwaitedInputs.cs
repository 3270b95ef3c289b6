using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Prices;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Whether the inputs that the desk's own steps wait for have come.</summary>
internal sealed class AwaitedInputs(CrrDb db, MarketInputs inputs, DayAheadPrices prices, WorkflowSignal signal)
{
    public async Task<(string What, bool IsThere)> OfAsync(Step step)
    {
        switch (step.Desk!.Input)
        {
            case AwaitedInput.Outages:
                return (
                    $"an outage file with an outage that starts in {step.Process.Title.Replace("Annual ", "")}",
                    await HasOutagesAsync(step.Process.Term)
                );
            case AwaitedInput.NetworkModel:
                var last = await LastDoneAsync(step);
                var model = await inputs.CurrentAsync(InputKind.NetworkModel);
                return last is null
                    ? ("a network model", model is not null)
                    : ($"a network model loaded since {last.Title}", model?.SetAt > last.FinishedAt);
            default:
                var month = MonthPrices.MonthOf((await inputs.CalendarAsync()).DateOf(step.PlannedAt).PlusMonths(-1));
                return (
                    $"day-ahead prices for every hour of {month.Title}",
                    (await prices.CoverageAsync()).Any(each => each.Month == month && each.Complete == each.Locations)
                );
        }
    }

    /// <summary>Lets each step whose input has come run again. However it came, by page, API, command or import, it is seen here.</summary>
    public async Task ReleaseAsync()
    {
        var waiting = db.Set<Step>().Where(step => step.State == StepState.Held && step.Hold == HoldKind.MissingInput);
        foreach (var seen in await waiting.AsNoTracking().ToListAsync())
        {
            if (!(await OfAsync(seen)).IsThere)
                continue;
            await db.WithMarketLockAsync(async () =>
                (await waiting.SingleOrDefaultAsync(step => step.Id == seen.Id))?.Reset()
            );
            signal.Wake();
        }
    }

    private async Task<bool> HasOutagesAsync(Term term)
    {
        try
        {
            return (await inputs.OutagesAsync()).Any(outage => term.Contains(outage.Term.Start));
        }
        catch (BadInputException)
        {
            // A file that no longer fits the model is as good as none, and Today says what is wrong with it.
            return false;
        }
    }

    private async Task<Step?> LastDoneAsync(Step step) =>
        (
            await db.Set<Step>()
                .AsNoTracking()
                .Where(other => other.Name == step.Name && other.State == StepState.Succeeded)
                .ToListAsync()
        )
            .Where(other => other.Process.Kind == step.Process.Kind)
            .MaxBy(other => other.FinishedAt);
}
