using static CrrScheduler.Tests.TestPostgres;

namespace CrrScheduler.Tests.Embedded;

public class TestPostgresTests
{
    [Fact]
    public async Task Each_test_database_starts_empty()
    {
        await QueryAsync(await NewDatabaseAsync(), "create table awards (mw int)");

        Assert.Equal(0L, await QueryAsync(await NewDatabaseAsync(), "select count(*) from pg_stat_user_tables"));
    }
}
