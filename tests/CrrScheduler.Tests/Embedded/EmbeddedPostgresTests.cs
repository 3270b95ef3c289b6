using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using CrrScheduler.Postgres;
using Npgsql;
using static CrrScheduler.Tests.Embedded.UsedFolder;

namespace CrrScheduler.Tests.Embedded;

public class EmbeddedPostgresTests(UsedFolder used) : IClassFixture<UsedFolder>
{
    [Fact]
    public async Task The_server_has_our_settings()
    {
        Dictionary<string, string> settings = new()
        {
            ["listen_addresses"] = "127.0.0.1",
            ["unix_socket_directories"] = "",
            ["server_encoding"] = "UTF8",
            ["max_connections"] = "300",
            ["data_checksums"] = "on",
            ["fsync"] = "on",
        };
        await using var postgres = await used.StartAsync();

        foreach (var (setting, expected) in settings)
            Assert.Equal(expected, await TestPostgres.QueryAsync(postgres.ConnectionString, $"show {setting}"));
    }

    [Fact]
    public async Task The_server_runs_until_its_last_user_leaves()
    {
        var serve = await used.StartAsync();
        var import = await used.StartAsync();

        await serve.DisposeAsync();
        await serve.DisposeAsync();
        Assert.Equal(80, await AwardAsync(import));

        await import.DisposeAsync();
        Assert.False(File.Exists(used.PidFile));
        await Assert.ThrowsAsync<NpgsqlException>(() => AwardAsync(import));
    }

    [Fact]
    public async Task A_server_that_nobody_holds_is_adopted_and_then_stopped()
    {
        var orphan = new Server(await Cluster.OpenAsync(Path.GetFullPath(used.Folder), _ => { }, default));
        await orphan.EnsureRunningAsync(null, _ => { }, default);
        var id = used.ServerId;

        await using (var postgres = await used.StartAsync())
        {
            Assert.Equal(id, used.ServerId);
            Assert.Equal(80, await AwardAsync(postgres));
        }

        Assert.False(File.Exists(used.PidFile));
    }

    [Fact]
    public async Task A_killed_server_comes_back_where_its_users_expect_it()
    {
        await using var survivor = await used.StartAsync();
        using (var server = Process.GetProcessById(used.ServerId))
            server.Kill();

        await using var newcomer = await used.StartAsync();

        Assert.Equal(80, await AwardAsync(survivor));
    }

    [Theory]
    [InlineData("")]
    [InlineData("PID\n/elsewhere\n0\n5432\n")]
    public async Task A_pid_file_that_is_empty_or_names_another_program_is_ignored(string content)
    {
        await File.WriteAllTextAsync(
            used.PidFile,
            content.Replace("PID", $"{Environment.ProcessId}", StringComparison.Ordinal)
        );

        await using var postgres = await used.StartAsync();

        Assert.Equal(80, await AwardAsync(postgres));
    }

    [Fact]
    public async Task A_copy_of_a_running_folder_gets_a_server_of_its_own()
    {
        await using var original = await used.StartAsync();
        var copy = TestPostgres.NewDataFolder();
        Copy(used.Folder, copy);

        await using (var other = await EmbeddedPostgres.StartAsync(copy))
            await TestPostgres.QueryAsync(other.ConnectionString, "update awards set mw = 1");

        Assert.Equal(80, await AwardAsync(original));
    }

    [Fact]
    public async Task Another_port_is_chosen_when_the_last_one_is_taken()
    {
        var before = await used.StartAsync();
        await before.DisposeAsync();
        using var squatter = new TcpListener(
            IPAddress.Loopback,
            new NpgsqlConnectionStringBuilder(before.ConnectionString).Port
        );
        squatter.Start();

        await using var postgres = await used.StartAsync();

        Assert.Equal(80, await AwardAsync(postgres));
    }

    [Theory]
    [InlineData(false, 1L)]
    [InlineData(true, 0L)]
    public async Task A_restart_keeps_the_address_and_the_data(bool immediate, long unloggedRows)
    {
        await using var postgres = await used.StartAsync();
        var id = used.ServerId;
        // Crash recovery empties an unlogged table, and a clean restart does not.
        await TestPostgres.QueryAsync(
            postgres.ConnectionString,
            $"create unlogged table scratch_{immediate} as select 1"
        );

        await postgres.RestartAsync(immediate);

        Assert.NotEqual(id, used.ServerId);
        Assert.Equal(80, await AwardAsync(postgres));
        var rows = await TestPostgres.QueryAsync(
            postgres.ConnectionString,
            $"select count(*) from scratch_{immediate}"
        );
        Assert.Equal(unloggedRows, rows);
    }

    [Fact]
    public async Task Only_the_password_opens_the_database_and_only_its_owner_reads_that()
    {
        await using var postgres = await used.StartAsync();

        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            TestPostgres.QueryAsync($"{postgres.ConnectionString};Password=guess", "select 1")
        );
        Assert.Equal(PostgresErrorCodes.InvalidPassword, refusal.SqlState);
        const string methods = "select string_agg(distinct auth_method, ',') from pg_hba_file_rules";
        Assert.Equal("scram-sha-256", await TestPostgres.QueryAsync(postgres.ConnectionString, methods));
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode owner = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            Assert.Equal(owner, File.GetUnixFileMode(Path.Combine(used.Folder, "postgres", "password")));
            Assert.Equal(owner | UnixFileMode.UserExecute, File.GetUnixFileMode(used.Parent));
        }
    }

    [Fact]
    public async Task A_server_that_cannot_start_is_reported_in_its_own_words()
    {
        var copy = TestPostgres.NewDataFolder();
        Copy(used.Folder, copy);
        await File.AppendAllTextAsync(
            Path.Combine(copy, "postgres", "cluster", "postgresql.conf"),
            "work_memory = 1GB\n"
        );

        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() => EmbeddedPostgres.StartAsync(copy));

        Assert.Contains("unrecognized configuration parameter \"work_memory\"", failure.Message);
    }

    [Fact]
    public async Task A_wrong_password_file_is_reported_and_leaves_no_server_running()
    {
        var copy = TestPostgres.NewDataFolder();
        Copy(used.Folder, copy);
        var password = Path.Combine(copy, "postgres", "password");
        await File.WriteAllTextAsync(password, "from another database");

        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() => EmbeddedPostgres.StartAsync(copy));

        Assert.Contains(password, failure.Message);
        Assert.Empty(Directory.GetFiles(copy, "postmaster.pid", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_folder_named_postgres_that_is_not_ours_is_left_alone()
    {
        var folder = TestPostgres.NewDataFolder();
        var notes = Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "postgres")).FullName, "notes.txt");
        await File.WriteAllTextAsync(notes, "mine");

        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() => EmbeddedPostgres.StartAsync(folder));

        Assert.Contains("not a database that crr made", failure.Message);
        Assert.Equal([notes], Directory.GetFileSystemEntries(Path.Combine(folder, "postgres")));
    }

    [Fact]
    public async Task A_file_is_refused_as_a_data_folder()
    {
        var file = Path.Combine(used.Parent, "bids.csv");
        await File.WriteAllTextAsync(file, "id");

        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() => EmbeddedPostgres.StartAsync(file));

        Assert.Contains(file, failure.Message);
        Assert.Contains("--data", failure.Message);
    }

    private static void Copy(string from, string to)
    {
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(to);
        else
            Directory.CreateDirectory(to, File.GetUnixFileMode(from));
        foreach (var file in Directory.GetFiles(from))
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        foreach (var folder in Directory.GetDirectories(from))
            Copy(folder, Path.Combine(to, Path.GetFileName(folder)));
    }
}
