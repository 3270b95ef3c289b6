using CrrScheduler.Postgres;

namespace CrrScheduler.Tests.Embedded;

public class PostgresToolsTests
{
    private readonly string folder = Directory.CreateDirectory(TestPostgres.NewDataFolder()).FullName;

    private string Cache => Path.Combine(folder, "tools");

    [Fact]
    public async Task A_database_is_never_opened_by_another_major_version()
    {
        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() =>
            FindAsync(99, setting: null, new LinkedSource("local"))
        );

        Assert.Contains("Found no PostgreSQL 99", failure.Message);
        Assert.Matches("(install|add) .*99", failure.Message);
    }

    [Fact]
    public async Task A_named_folder_without_the_programs_is_refused()
    {
        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() => FindAsync(null, folder));

        Assert.StartsWith($"CRR_POSTGRES is {folder}", failure.Message);
    }

    [Fact]
    public async Task Programs_are_fetched_once_however_many_ask()
    {
        var source = new LinkedSource("local");

        var together = await Task.WhenAll(FindAsync(null, "local", source), FindAsync(null, "local", source));
        var later = await FindAsync(together[0].Major, "local", source);

        Assert.Equal(1, source.Fetches);
        Assert.All([.. together, later], tools =>
            Assert.Equal(Path.Combine(Cache, "local-default", "bin"), tools.Folder)
        );
        Assert.Equal([Path.Combine(Cache, "local-default")], Directory.GetDirectories(Cache));
    }

    [Fact]
    public async Task Fetched_programs_outlive_their_package_manager()
    {
        var fetched = await FindAsync(null, "local", new LinkedSource("local"));

        Assert.Equal(fetched, await FindAsync(null, "local", new LinkedSource("local", atHand: false)));
    }

    [Fact]
    public async Task A_fetch_that_was_killed_is_done_again()
    {
        var source = new LinkedSource("local");
        await FindAsync(null, "local", source);
        File.Delete(Path.Combine(Cache, "local-default", "fetched"));
        var leftOver = Directory.CreateDirectory(Path.Combine(Cache, "local-default", "half"));

        await FindAsync(null, "local", source);

        Assert.Equal(2, source.Fetches);
        Assert.False(Directory.Exists(leftOver.FullName));
    }

    [Fact]
    public async Task Every_source_at_hand_is_tried_and_a_failed_one_leaves_only_its_reason()
    {
        LinkedSource[] sources = [new("first", fails: true), new("absent", atHand: false), new("last", fails: true)];

        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() =>
            FindAsync(99, setting: null, sources)
        );

        Assert.Equal([1, 0, 1], sources.Select(source => source.Fetches));
        Assert.Contains("first is offline\nlast is offline\nInstall it with", failure.Message);
        Assert.Empty(Directory.GetDirectories(Cache));
    }

    [Fact]
    public async Task A_named_source_that_is_not_at_hand_is_not_replaced_by_another()
    {
        var failure = await Assert.ThrowsAsync<DatabaseUnavailableException>(() =>
            FindAsync(null, "absent", new LinkedSource("local"), new LinkedSource("absent", atHand: false))
        );

        Assert.Contains("CRR_POSTGRES is absent, whose package manager is not on PATH", failure.Message);
    }

    [Theory]
    [InlineData(
        null,
        "postgresql-15\npostgresql-17\npostgresql-9.6\npostgresql-18-postgis-3\npostgresql-client-19",
        17
    )]
    [InlineData(15, "postgresql-17\npostgresql-15", 15)]
    [InlineData(16, "postgresql-17\npostgresql-15", null)]
    [InlineData(null, "postgresql-14\npostgresql-common", null)]
    public void Apt_is_asked_for_the_databases_version_or_else_the_newest_server(
        int? major,
        string packages,
        int? expected
    ) => Assert.Equal(expected, AptSource.Choose(major, packages));

    [Fact]
    public async Task What_a_killed_process_half_made_is_cleared_away()
    {
        Directory.CreateDirectory(Path.Combine(folder, "postgres.unfinished-1234", "cluster"));

        await AtomicFolder.MakeAsync(Path.Combine(folder, "postgres"), _ => Task.CompletedTask);

        Assert.Equal([Path.Combine(folder, "postgres")], Directory.GetDirectories(folder));
    }

    private Task<PostgresTools> FindAsync(int? major, string? setting, params PostgresSource[] sources) =>
        PostgresTools.FindAsync(major, setting, sources, Cache, _ => { }, default);

    /// <summary>Links to the programs of the run's own server, so that no test needs a network.</summary>
    private sealed class LinkedSource(string name, bool atHand = true, bool fails = false) : PostgresSource
    {
        public int Fetches { get; private set; }

        public override string Name => name;

        public override bool IsAtHand => atHand;

        protected override async Task InstallAsync(
            int? major,
            string folder,
            string downloads,
            CancellationToken cancel
        )
        {
            Fetches++;
            Directory.CreateDirectory(folder);
            Directory.CreateSymbolicLink(ProgramsIn(folder), await TestPostgres.ToolsFolderAsync());
            if (fails)
                throw new DatabaseUnavailableException($"{name} is offline");
        }
    }
}
