using System.Globalization;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Postgres;
using Xunit.Abstractions;

namespace CrrScheduler.Tests.Faults;

/// <summary>The short form runs a month. <c>scripts/fault-test</c> sets the variables that make it long.</summary>
public sealed class CrashTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Kills_freezes_and_database_crashes_change_no_award_holding_or_notice()
    {
        var kills = Setting("CRR_FAULT_KILLS") ?? 0;
        var seed = Setting("CRR_FAULT_SEED") ?? 1;
        ProcessId[] processes = kills == 0 ? [TestMarket.March] : [ProcessId.Annual(2028), ProcessId.Monthly(2028, 4)];
        using var calm = new TroubledRehearsal(await TestPostgres.NewDatabaseAsync(), processes, output.WriteLine);
        await calm.RunAsync([], workers: 1, new Random(seed));
        var steps = await calm.StepsAsync();

        await Task.WhenAll(KillAsync(new Random(seed)), StallAsync(new Random(seed)));

        async Task KillAsync(Random random)
        {
            using var killed = new TroubledRehearsal(
                await TestPostgres.NewDatabaseAsync(),
                processes,
                output.WriteLine
            );
            var mishaps = Mishap.Kills(steps, kills, random);
            await killed.RunAsync(mishaps, workers: 1, random);
            await killed.AssertSameAsync(calm);
            output.WriteLine($"Seed {seed}: {mishaps.Count} kills changed nothing.");
        }

        async Task StallAsync(Random random)
        {
            await using var server = await EmbeddedPostgres.StartAsync(TestPostgres.NewDataFolder());
            using var stalled = new TroubledRehearsal(server.ConnectionString, processes, output.WriteLine, server);
            var mishaps = Mishap.Stalls(steps, kills == 0 ? 6 : 18, random);
            await stalled.RunAsync(mishaps, workers: 2, random);
            await stalled.AssertSameAsync(calm);

            var freezes = mishaps.Count(mishap => mishap.Harm == Harm.Freeze);
            var gaveWay = stalled
                .Workers.SelectMany(worker => worker.Log)
                .Count(line =>
                    line.Contains("took the step over", StringComparison.Ordinal)
                    || line.Contains("left to another", StringComparison.Ordinal)
                );
            Assert.True(gaveWay >= freezes, $"Of {freezes} thawed workers, {gaveWay} went on and gave way.");
            output.WriteLine(
                $"Seed {seed}: {freezes} freezes and {mishaps.Count - freezes} database crashes changed nothing."
            );
        }
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value
            ? int.Parse(value, CultureInfo.InvariantCulture)
            : null;
}
