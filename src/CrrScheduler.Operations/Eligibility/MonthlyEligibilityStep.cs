using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Load;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Load;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Eligibility;

/// <summary>Each LSE's monthly eligible quantity: the adjusted load metric of its forecast, less what it was allocated.</summary>
internal sealed class MonthlyEligibilityStep(CrrDb db, MarketInputs inputs, Roster roster, LoadDesk load, TierLimits limits, Outbox outbox)
    : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) => !process.IsAnnual && step == Steps.Eligibility;

    public override async Task<string> ApplyAsync(Step step)
    {
        var (calendar, month) = (await inputs.CalendarAsync(), await limits.MonthAsync(step.Process));
        var lses = (await roster.AllAsync()).FindAll(participant => participant is { Kind: ParticipantKind.Lse, Registered: true });
        var without = 0;
        foreach (var lse in lses)
        {
            if (await load.LatestAsync(step.Process, lse.Id) is not { } forecast)
            {
                without++;
                Tell(lse, "You submitted no load forecast, so you cannot nominate for this month.");
                continue;
            }

            List<TierLimit> eligible =
            [
                .. from series in await load.ReadAsync(forecast)
                   from tou in Enum.GetValues<TimeOfUse>()
                   let metric = LoadMetric.Of(series, calendar, month.Term, tou, month.Rules).Metric
                   select month.EligibleQuantity(lse.Id, series.Series, tou, metric),
            ];
            db.Add(new LimitSheet(step.Process, step.Name, lse.Id, eligible));
            Tell(lse, string.Join('\n', eligible.Select(limit => $"{limit.Lap}, {Time.MarketTime.Spell(limit.Tou)}: {limit.Mw} MW")));
        }

        return $"Eligible quantities are set for {lses.Count - without} of {lses.Count} LSEs.";

        void Tell(Participant lse, string body) => outbox.Tell(lse.Id, step.Id, Topic.Results, step.Title, body);
    }
}
