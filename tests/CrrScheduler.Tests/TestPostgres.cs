using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using CrrScheduler.Postgres;
using Npgsql;

namespace CrrScheduler.Tests;

/// <summary>The one PostgreSQL server of a test run. A test that restarts or kills a server starts its own.</summary>
internal static class TestPostgres
{
    private const string SharedMemory = "/dev/shm";

    private static readonly string RunPrefix = $"crr-tests-{Environment.UserName}-";
    private static readonly string Scratch = HasRoomInMemory() ? SharedMemory : Path.GetTempPath();
    private static readonly string RunFolder = Path.Combine(Scratch, RunPrefix + Environment.ProcessId);
    private static readonly ConcurrentBag<Task> Drops = [];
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
            // Each of a test's pools would otherwise begin by reading the catalogue of types, and we define none.
            ["Server Compatibility Mode"] = "NoTypeLoading",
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

    /// <summary>Frees a database's space and sessions. Nobody waits for that, since PostgreSQL sleeps while sessions end.</summary>
    public static void Drop(string connectionString) =>
        Drops.Add(
            Task.Run(async () =>
                await Sql.ValueAsync(
                    (await Shared.Value).ConnectionString,
                    $"drop database {new NpgsqlConnectionStringBuilder(connectionString).Database} with (force)"
                )
            )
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
        await Task.WhenAll(Drops);
        if (Shared.IsValueCreated && Shared.Value.IsCompletedSuccessfully)
            await (await Shared.Value).DisposeAsync();

        foreach (var run in Directory.GetDirectories(Scratch, RunPrefix + "*").Where(IsOver))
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

    /// <summary>A run makes and deletes some 200,000 files, which takes minutes on some disks. A container's share is too small.</summary>
    private static bool HasRoomInMemory() =>
        Directory.Exists(SharedMemory) && new DriveInfo(SharedMemory).AvailableFreeSpace > 4L << 30;

    /// <summary>The same password, hashed once and not 4,096 times at each of thousands of connections (RFC 5803).</summary>
    private static string CheapVerifier(string connectionString)
    {
        var salt = RandomNumberGenerator.GetBytes(16);
        var password = new NpgsqlConnectionStringBuilder(connectionString).Password!;
        var key = Rfc2898DeriveBytes.Pbkdf2(password, salt, iterations: 1, HashAlgorithmName.SHA256, outputLength: 32);
        var stored = Convert.ToBase64String(SHA256.HashData(HMACSHA256.HashData(key, "Client Key"u8)));
        var server = Convert.ToBase64String(HMACSHA256.HashData(key, "Server Key"u8));
        return $"SCRAM-SHA-256$1:{Convert.ToBase64String(salt)}${stored}:{server}";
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
        await QueryAsync(
            postgres.ConnectionString,
            $"alter role current_user password '{CheapVerifier(postgres.ConnectionString)}'"
        );
        await postgres.RestartAsync(immediate: false);
        return postgres;
    }
}
