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

    [Theory]
    [InlineData("listen_addresses", "127.0.0.1")]
    [InlineData("unix_socket_directories", "")]
    [InlineData("server_encoding", "UTF8")]
    [InlineData("max_connections", "300")]
    [InlineData("data_checksums", "on")]
    public async Task The_server_has_our_settings(string setting, string expected) =>
        Assert.Equal(expected, await QueryAsync(await NewDatabaseAsync(), $"show {setting}"));
}
