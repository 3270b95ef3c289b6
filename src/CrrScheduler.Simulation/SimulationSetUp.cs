using System.Text.Json;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Outages;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Simulation;

/// <summary>Fills an empty database with a scenario, in one transaction and through the operator's own actions.</summary>
internal sealed class SimulationSetUp(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    ParticipantDesk participants,
    LedgerGate gate,
    Planner planner,
    SimulationState world,
    IEnumerable<ISimulatedHistory> histories
)
{
    private const string Actor = SimulationState.Actor;

    /// <summary>Does nothing where the database already holds this scenario.</summary>
    public Task SetUpAsync(Scenario scenario) => inputs.History.AsOneChangeAsync("The simulated scenario", async () =>
        {
            var record = new SimulationRecord(
                scenario.Seed,
                scenario.Bids,
                await files.PutAsync(ModelFiles.Write(scenario.Model)),
                FingerprintOf(scenario)
            );
            if (await db.Set<SimulationRecord>().SingleOrDefaultAsync() is { } existing)
            {
                if (existing != record)
                    throw new BadInputException(
                        "--data",
                        "it holds another simulation; resume with the same options, or give another folder"
                    );
                return;
            }

            db.Add(record);
            await inputs.SetCalendarAsync(scenario.CalendarFile, Actor);
            await inputs.SetSettingsAsync(new OperatingSettings { AutomaticApproval = true }, Actor);
            await inputs.SetModelAsync(scenario.Model with { Outages = [] }, Actor);
            await inputs.SetOutagesAsync(
                OutageFile.Write("outages.csv", [.. scenario.Processes.SelectMany(id => OutagesOf(scenario, id))]),
                Actor
            );

            var simulated = await world.ParticipantsAsync();
            await RegisterAsync(simulated.Lses, ParticipantKind.Lse);
            await RegisterAsync(simulated.Traders, ParticipantKind.Trader);
            await RegisterAsync(simulated.Udcs, ParticipantKind.Udc);
            await gate.WriteAsync(
                SimulationState.History(
                    "EXISTING_RIGHTS",
                    YearsOf(scenario)
                        .SelectMany(year => simulated.ExistingRights(scenario.ExistingRights, year, scenario.Calendar))
                )
            );
            foreach (var history in histories)
                await history.WriteAsync(scenario, simulated);
            foreach (var process in scenario.Processes)
                await planner.PlanAsync(process);
        });

    private static string FingerprintOf(Scenario scenario) =>
        FileStore.HashOf(
            JsonSerializer.SerializeToUtf8Bytes(
                new object[]
                {
                    scenario.Processes.Select(process => process.ToString()).Order(StringComparer.Ordinal),
                    scenario.ExistingRights,
                    scenario.CalendarFile.Content,
                },
                StoredJson.Options
            )
        );

    /// <summary>An annual process also looks at the years that a long-term award must fit in.</summary>
    private static IEnumerable<int> YearsOf(Scenario scenario) =>
        scenario.Processes.SelectMany(process => Enumerable.Range(process.Year, process.IsAnnual ? 10 : 1)).Distinct();

    private static IEnumerable<PlannedOutage> OutagesOf(Scenario scenario, ProcessId process) =>
        process.IsAnnual ? []
        : scenario.Model.Outages.Count == 0 ? SimulatedOutages.In(scenario.Seed, scenario.Model, process.Term)
        : scenario
            .Model.Outages.Distinct()
            .Select(branch => new PlannedOutage($"{process}-{branch}", branch, process.Term));

    private async Task RegisterAsync(IEnumerable<SimulatedParticipant> simulated, ParticipantKind kind)
    {
        foreach (var member in simulated)
        {
            var participant = new Participant
            {
                Id = member.Id,
                Name = member.Name,
                Kind = kind,
                Laps = [.. member.Laps],
            };
            participant.Registered = participant.SignedNda = true;
            await participants.SaveAsync(participant, Actor);
        }
    }
}
