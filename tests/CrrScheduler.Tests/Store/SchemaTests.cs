using CrrScheduler.Market;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Tests.Store;

public sealed class SchemaTests
{
    [Theory]
    [InlineData(MarketMode.Live, MarketMode.Simulated)]
    [InlineData(MarketMode.Simulated, MarketMode.Live)]
    internal async Task Nodes_that_start_together_share_one_schema_which_refuses_the_other_use(
        MarketMode first,
        MarketMode other
    )
    {
        var database = await TestPostgres.NewDatabaseAsync();

        var modes = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Schema.PrepareAsync(database, first, Instant.FromUtc(2027, 1, 1, 0, 0)))
        );

        Assert.All(modes, mode => Assert.Equal(first, mode));
        await Assert.ThrowsAsync<BadInputException>(() => Schema.PrepareAsync(database, other));
    }

    [Fact]
    public void The_migrations_make_the_model()
    {
        var options = new DbContextOptionsBuilder<CrrDb>();
        CrrDb.Configure(options, "Host=localhost");
        using var db = new CrrDb(options.Options);

        Assert.False(db.Database.HasPendingModelChanges());
    }
}
