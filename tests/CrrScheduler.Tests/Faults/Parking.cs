using System.Globalization;

namespace CrrScheduler.Tests.Faults;

/// <summary>Where in a step's life a transaction is made to wait.</summary>
internal enum Point
{
    /// <summary>In the COMMIT of its claim. Once let go, the claim stands whatever has become of the worker.</summary>
    Claimed,

    /// <summary>In the transaction that holds its effects, before the worker has asked to commit.</summary>
    BeforeCommit,

    /// <summary>In the COMMIT of its effects. Once let go they stand, and a dead worker never hears of it.</summary>
    InCommit,
}

/// <summary>Stops workers at exact points with triggers in their database, so that the product needs no hook for tests.</summary>
internal sealed class Parking(string connectionString)
{
    private const string LockClass = "99";

    private const string Parked = $"""
        FROM pg_locks JOIN pg_stat_activity USING (pid) JOIN parking ON parking.id = objid::int
        WHERE locktype = 'advisory' AND classid = {LockClass} AND datname = current_database()
        """;

    public Task InstallAsync() =>
        QueryAsync(
            $"""
            CREATE TABLE parking (id int PRIMARY KEY, step text, point text);
            CREATE FUNCTION park() RETURNS trigger LANGUAGE plpgsql AS $$
            DECLARE spot int;
            BEGIN
                FOR spot IN SELECT id FROM parking WHERE step = NEW.id AND point = TG_ARGV[0] ORDER BY id LOOP
                    PERFORM pg_advisory_xact_lock_shared({LockClass}, spot);
                    WHILE EXISTS (SELECT FROM parking WHERE id = spot) LOOP PERFORM pg_sleep(0.05); END LOOP;
                END LOOP;
                RETURN NULL;
            END $$;
            CREATE CONSTRAINT TRIGGER claimed AFTER UPDATE ON steps INITIALLY DEFERRED
                FOR EACH ROW WHEN (NEW.attempts > OLD.attempts) EXECUTE FUNCTION park('{Point.Claimed}');
            CREATE TRIGGER before_commit AFTER UPDATE ON steps
                FOR EACH ROW WHEN (NEW.state = 'Succeeded') EXECUTE FUNCTION park('{Point.BeforeCommit}');
            CREATE CONSTRAINT TRIGGER in_commit AFTER UPDATE ON steps INITIALLY DEFERRED
                FOR EACH ROW WHEN (NEW.state = 'Succeeded') EXECUTE FUNCTION park('{Point.InCommit}');
            """
        );

    public Task AddAsync(int spot, string step, Point point) =>
        QueryAsync($"INSERT INTO parking VALUES ({spot}, '{step}', '{point}')");

    /// <summary>A spot that a transaction waits at, with that transaction's session and the name of its process.</summary>
    public async Task<(int Spot, int Session, string Process)?> FindAsync() =>
        (await QueryAsync($"SELECT concat_ws(' ', parking.id, pid, application_name) {Parked}") as string)?.Split(' ')
            is [var spot, var pid, var name]
            ? (int.Parse(spot, CultureInfo.InvariantCulture), int.Parse(pid, CultureInfo.InvariantCulture), name)
            : null;

    /// <summary>Lets the transaction go on. Nothing stops at that spot again.</summary>
    public Task LetGoAsync(int spot) => QueryAsync($"DELETE FROM parking WHERE id = {spot}");

    /// <summary>
    /// Rolls back a parked transaction whose process has died of something else, and keeps its spot for the next.
    /// </summary>
    public Task TowAsync(int session) => QueryAsync($"SELECT pg_terminate_backend({session}, 5000)");

    public Task UntilGoneAsync(int session) =>
        TestMarket.UntilAsync(async () =>
            await QueryAsync($"SELECT 1 FROM pg_stat_activity WHERE pid = {session}") is null
        );

    private Task<object?> QueryAsync(string sql) => Sql.ValueAsync(connectionString, sql);
}
