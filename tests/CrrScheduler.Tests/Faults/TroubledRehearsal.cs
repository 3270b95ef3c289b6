using System.Diagnostics;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Store;
using CrrScheduler.Postgres;
using CrrScheduler.Simulation;
using Npgsql;

namespace CrrScheduler.Tests.Faults;

/// <summary>Real <c>crr rehearse</c> processes on one database, and the harm that is done to them until they finish.</summary>
/// <param name="server">The database's server, where it may be crashed.</param>
internal sealed class TroubledRehearsal(
    string database,
    ProcessId[] processes,
    Action<string> report,
    EmbeddedPostgres? server = null
) : IDisposable
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(10);

    private readonly Parking _parking = new(database);
    private readonly Dictionary<CrrProcess, string> _outFolders = [];

    /// <summary>The processes that have not been killed.</summary>
    public IEnumerable<CrrProcess> Workers => _outFolders.Keys;

    public Task<List<string>> StepsAsync() => Sql.LinesAsync(database, "SELECT id FROM steps ORDER BY due_at, id");

    public async Task RunAsync(List<Mishap> mishaps, int workers, Random random)
    {
        if (mishaps.Count > 0)
        {
            await Schema.PrepareAsync(database, MarketMode.Simulated, Scenario.Generated(processes).Start);
            await _parking.InstallAsync();
            foreach (var (spot, mishap) in mishaps.Index())
                await _parking.AddAsync(spot, mishap.Step, mishap.Point);
        }

        for (var done = 1; done <= mishaps.Count; done++)
        {
            StartUpTo(workers);
            var (spot, session, victim) = await NextParkedAsync();
            report($"{done} of {mishaps.Count}: {mishaps[spot]}");
            await HarmAsync(mishaps[spot], spot, session, victim, random);
        }

        StartUpTo(workers);
        await Task.WhenAll(Workers.Select(worker => worker.SucceedsAsync()));
    }

    /// <summary>Every exported file but the list of attempts, byte for byte, and every notice and audit entry.</summary>
    public async Task AssertSameAsync(TroubledRehearsal calm)
    {
        foreach (var folder in _outFolders.Values)
            Assert.Equal(Exports.Of(calm._outFolders.Values.Single()), Exports.Of(folder));
        Assert.Equal(await calm.RecordsAsync(), await RecordsAsync());
    }

    public void Dispose() => Workers.ToList().ForEach(worker => worker.Dispose());

    private Task<List<string>> RecordsAsync() => Exports.RecordsAsync(database);

    private void StartUpTo(int workers)
    {
        while (_outFolders.Count < workers)
        {
            var folder = TestPostgres.NewDataFolder();
            var named = processes.SelectMany(process =>
                new[] { process.IsAnnual ? "--year" : "--month", process.ToString() }
            );
            // A process that lives for seconds gains nothing from optimising its hot code.
            _outFolders[
                new CrrProcess(
                    database,
                    ["rehearse", .. named, "--bids", "40", "--out", folder],
                    "Worker__TakeoverSeconds=3",
                    "DOTNET_TC_CallCounting=0"
                )
            ] = folder;
        }
    }

    private async Task<(int Spot, int Session, CrrProcess Victim)> NextParkedAsync()
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            if (await _parking.FindAsync() is var (spot, session, name))
            {
                if (Workers.SingleOrDefault(worker => worker.Name == name) is { } victim)
                    return (spot, session, victim);
                await _parking.TowAsync(session);
            }

            if (Workers.Any(worker => worker.HasExited) || waited.Elapsed > TimeLimit)
                Assert.Fail($"The rehearsal did not reach its next mishap:\n{string.Join("\n\n", Workers)}");
        }
    }

    private async Task HarmAsync(Mishap mishap, int spot, int session, CrrProcess victim, Random random)
    {
        var step = $"FROM steps WHERE id = '{mishap.Step}'";
        switch (mishap.Harm)
        {
            case Harm.Kill:
                await KillAsync(victim);
                await _parking.LetGoAsync(spot);
                await _parking.UntilGoneAsync(session);
                // The kill fell on the side of the commit that it was meant to.
                Assert.Equal(
                    mishap.Point == Point.InCommit,
                    await Sql.ValueAsync(database, $"SELECT state = 'Succeeded' {step}")
                );
                break;
            case Harm.KillSoon:
                await _parking.LetGoAsync(spot);
                await Task.Delay(random.Next(800));
                await KillAsync(victim);
                break;
            case Harm.Freeze:
                var frozenAttempt =
                    (int)(await Sql.ValueAsync(database, $"SELECT attempts {step}"))!
                    + (mishap.Point == Point.Claimed ? 1 : 0);
                await victim.SignalAsync("STOP");
                await _parking.LetGoAsync(spot);
                await Sql.UntilAsync(database, $"SELECT 1 {step} AND attempts > {frozenAttempt}");
                await victim.SignalAsync("CONT");
                break;
            default:
                await server!.RestartAsync(immediate: true);
                NpgsqlConnection.ClearPool(new NpgsqlConnection(database));
                await _parking.LetGoAsync(spot);
                break;
        }
    }

    private async Task KillAsync(CrrProcess victim)
    {
        await victim.KillAsync();
        _outFolders.Remove(victim);
        victim.Dispose();
    }
}
