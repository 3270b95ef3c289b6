using System.Globalization;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Postgres;
using Xunit.Abstractions;

namespace CrrScheduler.Tests.Faults;

/// <summary>
/// Real processes are slow to start, so here they meet each fault once, in a publication.
/// <c>scripts/fault-test</c> sets the variables that kill them around every kind of step of a year and a month.
/// </summary>
[Trait("Category", "Soak")]
public sealed class CrashTests(ITestOutputHelper output)
{
    private static readonly int? LongFormKills = Setting("CRR_FAULT_KILLS");
    private static readonly int Seed = Setting("CRR_FAULT_SEED") ?? 1;

    private static readonly ProcessId[] Processes = LongFormKills is null
        ? [TestMarket.March]
        : [ProcessId.Annual(2028), ProcessId.Monthly(2028, 4)];

    private static readonly Lazy<Task<(List<string> Steps, RehearsalOutcome Outcome)>> Undisturbed = new(() =>
        Task.Run(RehearseAsync)
    );

    [Fact]
    public async Task Kills_change_no_award_holding_or_notice()
    {
        var (steps, expected) = await Undisturbed.Value;
        var random = new Random(Seed);
        var faults = LongFormKills is { } kills
            ? InjectedFault.Kills(steps, kills, random)
            : InjectedFault.KillsAround("2027-03/tier-1-results");
        using var run = new FaultInjectionRun(await TestPostgres.NewDatabaseAsync(), Processes, output.WriteLine);

        await run.RunAsync(faults, workers: 1, random);

        await run.AssertOutcomeAsync(expected);
        output.WriteLine($"Seed {Seed}: {faults.Count} kills changed nothing.");
    }

    [Fact]
    public async Task Freezes_and_database_crashes_change_no_award_holding_or_notice()
    {
        var (steps, expected) = await Undisturbed.Value;
        var random = new Random(Seed);
        var faults = InjectedFault.Stalls(steps, LongFormKills is null ? 3 : 18, random);
        await using var server = await EmbeddedPostgres.StartAsync(TestPostgres.NewDataFolder());
        using var run = new FaultInjectionRun(server.ConnectionString, Processes, output.WriteLine, server);

        await run.RunAsync(faults, workers: 2, random);

        await run.AssertOutcomeAsync(expected);
        var freezes = faults.Count(fault => fault.Kind == InjectedFaultKind.Freeze);
        var gaveWay = run
            .Workers.SelectMany(worker => worker.Log)
            .Count(line =>
                line.Contains("took the step over", StringComparison.Ordinal)
                || line.Contains("left to another", StringComparison.Ordinal)
            );
        Assert.True(gaveWay >= freezes, $"Of {freezes} thawed workers, {gaveWay} went on and gave way.");
        output.WriteLine(
            $"Seed {Seed}: {freezes} freezes and {faults.Count - freezes} database crashes changed nothing."
        );
    }

    private static async Task<(List<string>, RehearsalOutcome)> RehearseAsync()
    {
        await using var market = await TestMarket.StartAsync(FaultInjectionRun.ScenarioOf(Processes));
        await market.RunToEndAsync();
        var steps = (await market.RowsAsync<Step>())
            .OrderBy(step => step.DueAt)
            .ThenBy(step => step.Id, StringComparer.Ordinal);
        return ([.. steps.Select(step => step.Id)], await RehearsalOutcome.OfAsync(market));
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value
            ? int.Parse(value, CultureInfo.InvariantCulture)
            : null;
}
