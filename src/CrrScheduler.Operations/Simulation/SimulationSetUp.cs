using System.Text.Json;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Outages;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Simulation;

/// <summary>Something that a scenario's processes need to have happened before they begin.</summary>
internal interface ISimulatedHistory
{
    Task WriteAsync(Scenario scenario, Cast cast);
}

/// <summary>Fills an empty database with a scenario, in one transaction and through the operator's own actions.</summary>
internal sealed class SimulationSetUp(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    Roster roster,
    CrrLedger ledger,
    Planner planner,
    SimulatedWorld world,
    IEnumerable<ISimulatedHistory> histories
)
{
    private const string Actor = SimulatedWorld.Actor;

    /// <summary>Does nothing where the database already holds this scenario.</summary>
    public Task SetUpAsync(Scenario scenario) =>
        db.AloneAsync(async () =>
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

            var cast = await world.CastAsync();
            await RegisterAsync(cast.Lses, ParticipantKind.Lse);
            await RegisterAsync(cast.Traders, ParticipantKind.Trader);
            await RegisterAsync(cast.Udcs, ParticipantKind.Udc);
            await ledger.IssueAsync(
                "EXISTING_RIGHTS",
                YearsOf(scenario).SelectMany(year => cast.ExistingRights(scenario.ExistingRights, year)),
                Actor
            );
            foreach (var history in histories)
                await history.WriteAsync(scenario, cast);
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

    private async Task RegisterAsync(IEnumerable<SimulatedParticipant> cast, ParticipantKind kind)
    {
        foreach (var member in cast)
        {
            var participant = new Participant
            {
                Id = member.Id,
                Name = member.Name,
                Kind = kind,
                Laps = [.. member.Laps],
            };
            participant.Registered = participant.SignedNda = true;
            await roster.SaveAsync(participant, Actor);
        }
    }
}
