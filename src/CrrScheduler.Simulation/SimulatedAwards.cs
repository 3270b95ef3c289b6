using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Gate;

namespace CrrScheduler.Simulation;

/// <summary>
/// Last year's seasonal awards, for an annual process whose year before is not run: its priority tier renews them.
/// </summary>
internal sealed class SimulatedAwards(LedgerGate gate) : ISimulatedHistory
{
    /// <summary>Of an LSE's peak load: about its lowest seasonal eligible quantity.</summary>
    private const double Nominated = 0.45;

    public async Task WriteAsync(Scenario scenario, SimulatedParticipants simulated)
    {
        foreach (var process in scenario.Processes.Where(process => process.IsAnnual))
        {
            var before = ProcessId.Annual(process.Year - 1);
            if (!scenario.Processes.Contains(before))
                await gate.WriteAsync(
                    SimulationState.History(
                        $"SIMULATED_AWARDS_{before}",
                        AwardsOf(new MarketName(before, Stage.Tier1), scenario, simulated)
                    )
                );
        }
    }

    /// <summary>Existing rights are the same all year, so one clearing on the lowest limits is feasible in every season.</summary>
    private static IEnumerable<Crr> AwardsOf(MarketName market, Scenario scenario, SimulatedParticipants simulated)
    {
        var calendar = scenario.Calendar;
        var rules = MarketRules.Default;
        var year = market.Process.Year;
        var (first, tou) = calendar.SlotsOf(market.Process).First();
        var limits = simulated.Loads.Select(load =>
            TierLimit.OfLoad(load.Lse, load.Lap, first, tou, Mw.Truncate((decimal)(Nominated * load.PeakMw)))
        );
        var orders = new SimulatedOrders(simulated, calendar, rules);
        var allocation = new MarketCase(
            MarketKind.Allocation,
            OfferedModel.For(
                market,
                PeriodModel.Lowest(scenario.Model, calendar.TimesOfUse) with
                {
                    Outages = [],
                },
                rules,
                [],
                []
            )
        )
        {
            Fixed = FixedCrrs.For(
                simulated.ExistingRights(scenario.ExistingRights, year, calendar),
                calendar.HoursOf(first, tou)
            ),
            Nominations =
            [
                .. simulated
                    .Lses.SelectMany(lse => orders.Nominations(market, lse.Id, limits))
                    .Select(order => order.Value),
            ],
        };
        var result = Clearer.Clear(allocation);
        return calendar
            .SlotsOf(market.Process)
            .SelectMany(slot => Issuance.For(market, slot.Period, slot.Tou, calendar).Of(allocation, result))
            .Select(crr => crr with { Id = $"SIMULATED_{crr.Id}" });
    }
}
