using System.Diagnostics;
using System.Globalization;
using CrrScheduler.Postgres;
using Npgsql;

namespace CrrScheduler.Tests;

/// <summary>The one PostgreSQL server of a test run. A test that restarts or kills a server starts its own.</summary>
internal static class TestPostgres
{
    private static readonly string RunPrefix = $"crr-tests-{Environment.UserName}-";
    private static readonly string RunFolder = Path.Combine(Path.GetTempPath(), RunPrefix + Environment.ProcessId);
    private static readonly Lazy<Task<EmbeddedPostgres>> Shared = new(() => Task.Run(StartAsync));

    /// <summary>The connection string of a new database.</summary>
    /// <param name="copyOf">See <see cref="MakeTemplateAsync"/>. Without one, the new database is empty.</param>
    public static async Task<string> NewDatabaseAsync(string? copyOf = null)
    {
        var server = (await Shared.Value).ConnectionString;
        var name = $"test_{Guid.NewGuid():N}";
        var template = copyOf is null ? "template1" : new NpgsqlConnectionStringBuilder(copyOf).Database;
        await Sql.ValueAsync(server, $"create database {name} template {template} strategy file_copy");
        // Finished tests must give their connections back, but opening one costs as much as a hundred queries.
        return new NpgsqlConnectionStringBuilder(server)
        {
            Database = name,
            ConnectionIdleLifetime = 20,
            ConnectionPruningInterval = 5,
            // Hangfire's workers poll with the same few queries.
            MaxAutoPrepare = 50,
        }.ConnectionString;
    }

    /// <summary>Closes a database for good, since PostgreSQL copies only one that nobody is connected to.</summary>
    public static async Task MakeTemplateAsync(string connectionString)
    {
        var server = (await Shared.Value).ConnectionString;
        var name = new NpgsqlConnectionStringBuilder(connectionString).Database;
        await Sql.ValueAsync(server, $"alter database {name} allow_connections false");
        await TestMarket.UntilAsync(async () =>
            await Sql.ValueAsync(
                server,
                $"select pg_terminate_backend(pid) from pg_stat_activity where datname = '{name}'"
            )
                is null
        );
    }

    /// <summary>For a test that makes so many databases that they cannot wait for the end of the run.</summary>
    public static async Task DropAsync(string connectionString) =>
        await Sql.ValueAsync(
            (await Shared.Value).ConnectionString,
            $"drop database {new NpgsqlConnectionStringBuilder(connectionString).Database} with (force)"
        );

    public static async Task<string> ToolsFolderAsync() => (await Shared.Value).ToolsFolder;

    /// <summary>A data folder that does not exist yet. When the run ends, its server is stopped and it is deleted.</summary>
    public static string NewDataFolder() => Path.Combine(RunFolder, Guid.NewGuid().ToString("N")[..8]);

    /// <summary>Runs SQL on a connection of its own, and returns the first value.</summary>
    public static async Task<object?> QueryAsync(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    /// <summary>Stops and deletes what this run made, and what killed runs left.</summary>
    public static async Task CleanUpAsync()
    {
        if (Shared.IsValueCreated && Shared.Value.IsCompletedSuccessfully)
            await (await Shared.Value).DisposeAsync();

        foreach (var run in Directory.GetDirectories(Path.GetTempPath(), RunPrefix + "*").Where(IsOver))
        {
            try
            {
                foreach (var pidFile in Directory.GetFiles(run, "postmaster.pid", SearchOption.AllDirectories))
                    await (await EmbeddedPostgres.StartAsync(Path.Combine(pidFile, "..", "..", ".."))).DisposeAsync();
                Directory.Delete(run, recursive: true);
            }
            catch (Exception failure) when (run != RunFolder && failure is IOException or DatabaseUnavailableException)
            {
                // Another run is clearing the same folder.
            }
        }
    }

    private static bool IsOver(string run)
    {
        if (run == RunFolder)
            return true;
        if (!int.TryParse(Path.GetFileName(run).AsSpan(RunPrefix.Length), CultureInfo.InvariantCulture, out var id))
            return false;

        try
        {
            using var process = Process.GetProcessById(id);
            return process.HasExited;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    private static async Task<EmbeddedPostgres> StartAsync()
    {
        var postgres = await EmbeddedPostgres.StartAsync(NewDataFolder());
        // No test's data has to survive a power cut or reach a standby, and none lives long enough to need a vacuum.
        string[] settings =
        [
            "fsync = off",
            "full_page_writes = off",
            "wal_level = minimal",
            "max_wal_senders = 0",
            "wal_init_zero = off",
            "autovacuum = off",
            "jit = off",
            // Most sessions end before they would stop planning each prepared query anew.
            "plan_cache_mode = force_generic_plan",
            "max_connections = 900",
        ];
        foreach (var setting in settings)
            await QueryAsync(postgres.ConnectionString, $"alter system set {setting}");
        await postgres.RestartAsync(immediate: false);
        return postgres;
    }
}
