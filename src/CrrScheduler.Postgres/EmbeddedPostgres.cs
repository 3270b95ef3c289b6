using Npgsql;
using static System.Environment;

namespace CrrScheduler.Postgres;

/// <summary>
/// A share in the PostgreSQL server of one data folder. The first process to come starts the server, or adopts the one
/// that a killed process left running, and the last to leave stops it.
/// </summary>
internal sealed class EmbeddedPostgres : IAsyncDisposable
{
    private const string Database = "crr";
    private static readonly TimeSpan WatchEvery = TimeSpan.FromSeconds(2);

    private readonly FolderLocks locks;
    private readonly Server server;
    private IDisposable? presence;
    private int port;

    private EmbeddedPostgres(FolderLocks locks, Server server)
    {
        this.locks = locks;
        this.server = server;
        presence = locks.Join();
    }

    /// <summary>Leads to the database <c>crr</c>, which exists. It holds the password, so keep it out of logs.</summary>
    public string ConnectionString { get; private set; } = "";

    /// <summary>The folder that holds this server's <c>pg_ctl</c>, <c>postgres</c> and <c>initdb</c>.</summary>
    public string ToolsFolder => server.Cluster.Tools.Folder;

    /// <summary>PostgreSQL's own data directory, whose <c>postmaster.pid</c> names the server's process.</summary>
    public string ClusterFolder => server.Cluster.Folder;

    /// <summary>Where this user's data for a purpose, such as "demo" or "live", is kept when no folder is given.</summary>
    public static string DefaultFolder(string purpose)
    {
        // Not /var/tmp for root: anyone can plant a folder there, and some systems delete its old files.
        var parent = ServerAccount.IsRoot
            ? "/var/lib"
            : GetFolderPath(SpecialFolder.LocalApplicationData, SpecialFolderOption.DoNotVerify);
        return Path.Combine(parent, "crr", purpose);
    }

    /// <summary>Returns once the folder's database takes connections. The folder and the database are made if need be.</summary>
    /// <exception cref="DatabaseUnavailableException">The server could not be found, made or started.</exception>
    public static async Task<EmbeddedPostgres> StartAsync(
        string dataFolder,
        Action<string>? progress = null,
        CancellationToken cancel = default
    )
    {
        if (string.IsNullOrWhiteSpace(dataFolder) || dataFolder.Any(char.IsControl))
            throw new DatabaseUnavailableException(
                "The data folder's name is empty or has a control character. Choose another."
            );

        var folder = Path.GetFullPath(dataFolder);
        try
        {
            return await JoinAsync(folder, progress ?? (_ => { }), cancel);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DatabaseUnavailableException(
                $"Cannot keep the database in {folder}: {failure.Message}\n"
                    + "Run crr as the user who owns that folder, or choose another with --data.",
                failure
            );
        }
    }

    /// <summary>Restarts the server on the same port. An immediate restart is a crash, followed by recovery.</summary>
    public async Task RestartAsync(bool immediate)
    {
        ObjectDisposedException.ThrowIf(presence is null, this);
        using var turn = await locks.TakeTurnAsync(CancellationToken.None);
        await server.StopAsync(immediate);
        await server.EnsureRunningAsync(port, _ => { }, CancellationToken.None);
    }

    /// <summary>Until cancelled, starts the server again on the same port whenever it has died.</summary>
    public async Task WatchAsync(Action<string> progress, CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(WatchEvery, cancel);
                if (Postmaster.Of(server.Cluster) is not null)
                    continue;
                using var turn = await locks.TakeTurnAsync(cancel);
                await server.EnsureRunningAsync(port, progress, cancel);
            }
            catch (Exception failure)
                when (failure is DatabaseUnavailableException or IOException or OperationCanceledException)
            {
                if (!cancel.IsCancellationRequested)
                    progress(failure.Message);
            }
        }
    }

    /// <summary>Leaves the folder, and stops the server unless another process is using it.</summary>
    public async ValueTask DisposeAsync()
    {
        using var mine = Interlocked.Exchange(ref presence, null);
        // A server whose folder was deleted stops by itself.
        if (mine is null || !Directory.Exists(ClusterFolder))
            return;

        using var turn = await locks.TakeTurnAsync(CancellationToken.None);
        await LeaveAsync(mine);
    }

    private static async Task<EmbeddedPostgres> JoinAsync(
        string folder,
        Action<string> progress,
        CancellationToken cancel
    )
    {
        Directory.CreateDirectory(folder);
        var locks = new FolderLocks(folder);
        using var turn = await locks.TakeTurnAsync(cancel);
        var postgres = new EmbeddedPostgres(locks, new Server(await Cluster.OpenAsync(folder, progress, cancel)));
        try
        {
            await postgres.ConnectAsync(progress, cancel);
            return postgres;
        }
        catch
        {
            await postgres.LeaveAsync(postgres.presence!);
            throw;
        }
    }

    private async Task ConnectAsync(Action<string> progress, CancellationToken cancel)
    {
        port = await server.EnsureRunningAsync(requiredPort: null, progress, cancel);
        try
        {
            if (
                await server.QueryAsync(port, $"select 1 from pg_database where datname = '{Database}'", cancel) is null
            )
                await server.QueryAsync(port, $"create database {Database}", cancel);
        }
        catch (NpgsqlException failure)
        {
            throw server.Refusal(failure);
        }

        ConnectionString = server.Cluster.Connection(port, Database).ConnectionString;
    }

    private async Task LeaveAsync(IDisposable mine)
    {
        mine.Dispose();
        if (locks.IsDeserted())
            await server.StopAsync(immediate: false);
    }
}
