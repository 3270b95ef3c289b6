using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Screenings;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Clearings;

/// <summary>Clears one period and time of use of a market. It issues nothing: the results step does.</summary>
internal sealed class ClearingStep(
    CrrDb db,
    MarketCases cases,
    IOrderScreening screening,
    PresentInputs present,
    CutNotices notices,
    ClearingAttempts attempts,
    IClock clock
) : StepAction
{
    private ClearingRun? _run;

    public override bool CarriesOut(ProcessId process, string step) =>
        MarketSteps.MarketOf(process, step)?.RunStep == step;

    public override IEnumerable<StepPart> Parts(PlannedStep planned, MarketCalendar calendar) =>
        calendar
            .SlotsOf(planned.Process)
            .Select(slot => new StepPart(MarketTime.Slot(slot.Period, slot.Tou), planned.Start));

    public override async Task PrepareAsync(Step step, IProgress<string> log, CancellationToken cancel)
    {
        var market = MarketSteps.MarketOf(step.Process, step.Name)!;
        var (period, tou) = MarketTime.ParseSlot(step.Part)!.Value;
        // Read first, so that whatever changes from here on makes the result stale.
        var inputs = await present.ReadAsync();
        var gathered = await cases.WithoutOrdersAsync(market, period, tou);
        var (orders, cuts) = await screening.ScreenAsync(market, gathered.Model, await cases.OrdersAsync(market));
        var caseFolder = CaseFiles.Write(orders.Into(gathered, period, tou));
        var clearing = await attempts.ClearAsync(step, caseFolder, log, cancel);
        _run = new ClearingRun(
            market,
            Revision: 1,
            period,
            tou,
            clearing.Case,
            clearing.Result,
            clearing.Summary with
            {
                Inputs = inputs,
                Cuts = [.. cuts.Where(cut => cut.Period == period && cut.Tou == tou)],
            },
            clock.GetCurrentInstant()
        );
    }

    public override async Task<string> ApplyAsync(Step step)
    {
        var run = _run!;
        // An earlier run, and any approval of it, is void: the operator rejected it or reopened the window.
        await db.Set<Approval>().Where(approval => approval.Market == run.Market).ExecuteDeleteAsync();
        await db.Set<ClearingRun>()
            .Where(old => old.Market == run.Market && old.Period == run.Period && old.Tou == run.Tou)
            .ExecuteDeleteAsync();
        db.Add(run);
        await notices.SendAsync(run, $"{step.Id}/screened");
        var summary = run.Summary;
        return $"{summary.Orders} orders: {summary.Awarded} of {summary.Asked} MW awarded, {summary.BindingLimits} limits bind."
            + (summary.Cuts.Count > 0 ? $" Screening cut or dropped {summary.Cuts.Count} orders." : "");
    }
}
