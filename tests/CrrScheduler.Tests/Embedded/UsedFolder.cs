using System.Globalization;
using CrrScheduler.Postgres;

namespace CrrScheduler.Tests.Embedded;

/// <summary>
/// A data folder with one award in its database and its server stopped, made once because initdb is slow. It is as awkward
/// as a user can make it: new, relative, with quotes in its name, and inside a folder that is closed to other users.
/// </summary>
public sealed class UsedFolder : IAsyncLifetime
{
    public UsedFolder()
    {
        Parent = Directory.CreateDirectory(TestPostgres.NewDataFolder()).FullName;
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(Parent, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        var name = OperatingSystem.IsWindows() ? "José's %TEMP% data" : "José's \"$HOME\" `data`";
        Folder = Path.GetRelativePath(".", Path.Combine(Parent, "new", name));
    }

    public string Parent { get; }

    public string Folder { get; }

    public string PidFile => Path.Combine(Folder, "postgres", "cluster", "postmaster.pid");

    public int ServerId => int.Parse(File.ReadLines(PidFile).First(), CultureInfo.InvariantCulture);

    internal static Task<object?> AwardAsync(EmbeddedPostgres postgres) =>
        TestPostgres.QueryAsync(postgres.ConnectionString, "select mw from awards");

    internal Task<EmbeddedPostgres> StartAsync() => EmbeddedPostgres.StartAsync(Folder);

    public async Task InitializeAsync()
    {
        // Two nodes come to the empty folder at the same moment, and both must get the one database.
        var nodes = await Task.WhenAll(Task.Run(StartAsync), Task.Run(StartAsync));
        await TestPostgres.QueryAsync(nodes[0].ConnectionString, "create table awards (mw int)");
        await TestPostgres.QueryAsync(nodes[1].ConnectionString, "insert into awards values (80)");
        await Task.WhenAll(nodes.Select(node => node.DisposeAsync().AsTask()));
    }

    public Task DisposeAsync() => Task.CompletedTask;
}
